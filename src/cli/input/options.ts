// Turns flags into the library's options, and the library's advice back into flags.
import { readFileSync } from "node:fs";
import { quote } from "../../common/errors.ts";
import { Input } from "../../decode/input.ts";
import { resolveEncoding } from "../../decode/labels.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { ReadFlags } from "../flags.ts";
import { limitFlag, limitsOf } from "../limit-flags.ts";
import { cannot, Problem, usage } from "../problem.ts";
import { BATCH_BYTES } from "./files.ts";

const ADVICE: [RegExp, string][] = [
  [/For one of this size, use \.bigint\(\)/, "It would be rounded, so take this field as text"],
  [/Rewrite the text with \.map\(\) before \.date\(\), or give a fallback with \.catch\(\)/, "Take this field as text"],
  [/The option parser: lenient\(\), from xmlsift\/lenient,/, "--lenient"],
  [/Pass the DTD's text as the dtd option, or the entity in the entities option/, "Name the DTD's file with --dtd"],
  [/Give it to the parser with the dtd or entities option/, "Name the DTD's file with --dtd"],
  [/(?<=found tar\. )Unpack it first/, "Pipe a member in, with tar -xOf ARCHIVE MEMBER"],
  [/the encoding option(, or pass decoded strings)?/, "--encoding"],
  [/set the documents option to "multiple", "fragment" or "first"/, "use --documents multiple, fragment or first"],
];

/** A message from the library, with flags in place of options. */
export function inFlagTerms(message: string): string {
  const advised = ADVICE.reduce((text, [option, flag]) => text.replace(option, flag), message);
  return advised.replace(/\blimits\.(\w+)(?= is \d)/, (_, key: string) => limitFlag(key));
}

export async function readOptions(flags: ReadFlags): Promise<ReadOptions> {
  const { encoding, documents, dtd, ns = [] } = flags;
  if (encoding !== undefined && !resolveEncoding(encoding)) {
    throw usage(`Unknown --encoding ${quote(encoding)}. Expected a name such as utf-8, windows-1252 or shift_jis`);
  }
  return {
    encoding,
    documents,
    dtd: dtd === undefined ? undefined : readDtd(dtd).text,
    namespaces: Object.fromEntries(ns),
    limits: limitsOf(flags),
    stepBytes: BATCH_BYTES,
    parser: await parserFor(flags),
  };
}

export async function parserFor({ lenient }: Pick<ReadFlags, "lenient">): Promise<ReadOptions["parser"]> {
  return lenient ? (await import("../../lenient/index.ts")).lenient() : undefined;
}

/** A DTD's text, in the encoding that its byte-order mark or text declaration gives. */
export function readDtd(path: string): { text: string; encoding: string } {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw cannot("read the DTD", path, error);
  }
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, 256))?.[1];
  try {
    const input = new Input({ charset: declared });
    input.push(bytes);
    input.finish();
    while (!input.final) input.fill();
    const text = new TextDecoder("utf-8", { fatal: true }).decode(input.bytes.subarray(0, input.end));
    return { text, encoding: input.encoding };
  } catch (cause) {
    const advice = 'Start it with its real encoding, as in <?xml encoding="ISO-8859-1"?>';
    throw new Problem(`Cannot read the DTD as ${declared ?? "UTF-8"}. ${advice}`, { where: path, cause });
  }
}
