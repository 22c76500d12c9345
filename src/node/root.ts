import type { FileHandle } from "node:fs/promises";
import type { XmlEvent } from "../common/event-types.ts";
import { declaredPrefix } from "../common/grammar.ts";
import { Input, STEP_BYTES } from "../decode/input.ts";
import { openEvent } from "../events/from-tokens.ts";
import type { ParseOptions } from "../scan/options.ts";
import { Scanner, STRICT_ONLY } from "../scan/scanner.ts";
import { Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import { createEncoder, type Encoder } from "../write/encoder.ts";
import { readRange } from "./files.ts";

/** What it takes to add children to a file's root. */
export interface Root {
  encoder: Encoder;
  /** The namespaces that the root declares, by prefix. */
  namespaces: Map<string, string>;
  /** Whether a DTD may give `xmlns` attributes by default. */
  defaultsNamespaces: boolean;
  /** The root's name, in the file's encoding. */
  name: Uint8Array;
  /** Whether the root is an empty-element tag. */
  selfClosing: boolean;
  /** Where the root's end tag starts, or else its `/>`. */
  end: number;
}

type StartTag = Omit<Root, "defaultsNamespaces" | "end">;

/** How much of the end of a file is searched. */
const TAIL_BYTES = 65_536;

/**
 * Finds the root from the two ends of the file. The whole file is parsed if it is small, if its end is in doubt, or with
 * `thorough`; that also gives a broken file a precise error.
 */
export async function findRoot(file: FileHandle, options: ParseOptions, thorough = false): Promise<Root> {
  const { size } = await file.stat();
  const input = new Input({ encoding: options.encoding });
  const scanner = new Scanner({ ...options, parser: STRICT_ONLY }, undefined, input);
  const { tokens } = scanner;
  let root: StartTag | undefined;
  let defaultsNamespaces = options.dtd?.includes("xmlns") ?? false;
  /** The encoding as it is named, which may have fewer characters than the one that it is read as. */
  let label = options.encoding;
  let mayGuess = !thorough;
  /** The last end tag of a well-formed document is the root's. */
  let lastEnd = 0;
  for (let position = 0; !scanner.done; ) {
    const chunk = await readRange(file, position, position + STEP_BYTES);
    position += chunk.length;
    if (chunk.length > 0) scanner.push(chunk);
    else scanner.finish();
    while (scanner.step()) {
      for (const event of root ? [] : prologEvents(tokens)) {
        if (event.type === "declaration") label ??= event.encoding;
        else if (event.type === "doctype") defaultsNamespaces ||= event.internalSubset?.includes("xmlns") ?? false;
      }
      root ??= await readStartTag(file, tokens, input, label);
      lastEnd = lastEndTag(tokens, input) ?? lastEnd;
    }
    if (root && mayGuess && !root.selfClosing && size - position > TAIL_BYTES) {
      mayGuess = false;
      const end = await searchTail(file, size, root);
      if (end !== undefined) return { ...root, defaultsNamespaces, end };
    }
  }
  return { ...(root as StartTag), defaultsNamespaces, end: lastEnd };
}

function* prologEvents(tokens: Tokens): Generator<XmlEvent> {
  for (let index = 0; index < tokens.length; index += Slot.Size) {
    const kind = tokens.data[index] & Kind.Mask;
    if (kind === Kind.Open) return;
    if (kind === Kind.Event) yield tokens.event(index);
  }
}

async function readStartTag(
  file: FileHandle,
  tokens: Tokens,
  input: Input,
  label?: string,
): Promise<StartTag | undefined> {
  let index = 0;
  while (index < tokens.length && (tokens.data[index] & Kind.Mask) !== Kind.Open) index += Slot.Size;
  if (index === tokens.length) return undefined;
  const { attributes, selfClosing } = openEvent(tokens, index, 0);
  const namespaces = new Map<string, string>();
  for (const { name, value } of attributes) {
    const prefix = declaredPrefix(name);
    if (prefix !== undefined) namespaces.set(prefix, value);
  }
  const start = tokens.data[index + Slot.Start] + 1;
  const end = start + tokens.names.list[tokens.data[index + Slot.Name]].spelling.length;
  const name = await readRange(file, input.offsetAt(start), input.offsetAt(end));
  return { encoder: createEncoder(input.encoding, label), namespaces, name, selfClosing };
}

function lastEndTag({ data, length }: Tokens, input: Input): number | undefined {
  for (let index = length - Slot.Size; index >= 0; index -= Slot.Size) {
    if ((data[index] & Kind.Mask) !== Kind.Close) continue;
    const isEmpty = data[index] & Flag.SelfClosing;
    return input.offsetAt(isEmpty ? data[index + Slot.End] - "/>".length : data[index + Slot.Start]);
  }
  return undefined;
}

/** The code units of `bytes`. No encoding here has a character that holds the byte of `<`, `>`, `?`, `!`, `-` or `/`. */
function units(bytes: Uint8Array, { width, unitAt }: Encoder): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += width) text += String.fromCharCode(unitAt(bytes, at));
  return text;
}

/** Reads backwards over comments and instructions to the root's end tag. Gives undefined wherever there is doubt. */
async function searchTail(file: FileHandle, size: number, { encoder, name }: StartTag): Promise<number | undefined> {
  const start = size - TAIL_BYTES;
  const endTag = `</${units(name, encoder)}`;
  if (start % encoder.width !== 0 || endTag.endsWith("--")) return undefined;
  const text = units(await readRange(file, start, size), encoder);
  for (let end = text.length; end > 0; ) {
    end = skipSpaceBack(text, end);
    if (text.endsWith("-->", end)) end = text.lastIndexOf("<!--", end - "<!---->".length);
    else if (text.endsWith("?>", end)) {
      end = text.lastIndexOf("<?", end - "<??>".length);
      // An instruction may hold "<?", so this is its start only if any "<?" before it has been closed.
      if (text.lastIndexOf("<?", end - 1) > text.lastIndexOf("?>", end - 1)) return undefined;
    } else {
      const nameEnd = skipSpaceBack(text, end - 1);
      const found = text[end - 1] === ">" && text.endsWith(endTag, nameEnd);
      return found ? start + (nameEnd - endTag.length) * encoder.width : undefined;
    }
  }
  return undefined;
}

function skipSpaceBack(text: string, from: number): number {
  let end = from;
  while (end > 0 && " \t\r\n".includes(text[end - 1])) end--;
  return end;
}
