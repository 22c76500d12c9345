// The fuzz script bundles this file, so it names the source and not the package.
import { events, type ParseOptions, XmlError, type XmlEvent, type XmlWarning } from "../../src/index.ts";

/** All that a consumer sees of one parse. */
export interface Outcome {
  events: XmlEvent[];
  warnings: XmlWarning[];
  error?: XmlError;
}

/** Reads the chunks to their end or to their fault. An error that is no `XmlError` is thrown. */
export async function outcome(chunks: (Uint8Array | string)[], options: ParseOptions = {}): Promise<Outcome> {
  const result: Outcome = { events: [], warnings: [] };
  const onWarning = (warning: XmlWarning): number => result.warnings.push(warning);
  try {
    for await (const event of events(chunks, { ...options, onWarning })) result.events.push(event);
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
