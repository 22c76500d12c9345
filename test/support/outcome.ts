import { EventBuilder } from "../../src/events/from-tokens.ts";
import { XmlError, type XmlEvent, type XmlWarning } from "../../src/index.ts";
import { type ParseOptions, TOKENIZE } from "../../src/scan/options.ts";
import { Scanner } from "../../src/scan/scanner.ts";

/** All that a consumer sees of one parse. */
export interface Outcome {
  events: XmlEvent[];
  warnings: XmlWarning[];
  error?: XmlError;
}

/** Reads the chunks to their end or to their fault. An error that is no `XmlError` is thrown. */
export async function outcome(chunks: (Uint8Array | string)[], options: ParseOptions = {}): Promise<Outcome> {
  const result: Outcome = { events: [], warnings: [] };
  options = { ...options, onWarning: (warning) => result.warnings.push(warning) };
  const scanner = options.parser ? options.parser[TOKENIZE](options, undefined) : new Scanner(options);
  const builder = new EventBuilder(options.positions ? (event, position) => Object.assign(event, position) : undefined);
  result.events = builder.out;
  try {
    for (const chunk of chunks) {
      if (scanner.done) break;
      scanner.push(chunk);
      while (scanner.step()) builder.consume(scanner.tokens);
    }
    scanner.finish();
    while (scanner.step()) builder.consume(scanner.tokens);
    builder.end();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    result.error = error;
  }
  return result;
}

/** An outcome as plain data, so that two can be compared down to the error's place and message. */
export function comparable({ events, warnings, error }: Outcome): object {
  return { events, warnings, error: error && { ...error } };
}
