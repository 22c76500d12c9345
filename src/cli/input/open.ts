// Opens a file, a URL or standard input, and gives its bytes as they are.
import { createReadStream, fstatSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { Readable } from "node:stream";
import { Problem } from "../problem.ts";
import { scratchFile } from "../scratch.ts";
import { fileChunks, statOf } from "./files.ts";
import { type Input, isFile, isUrl, label, mayBeGlob, STDIN } from "./names.ts";

export interface Opened {
  source: AsyncIterable<Uint8Array> | Response;
  /** How many bytes there are to read, where that is known. */
  size?: number;
  /** How many of them have been read, where that is not what the source has given, as it unpacks them. */
  position?: () => number;
}

export async function openBytes({ location, copy, contentType }: Input): Promise<Opened> {
  if (copy === undefined) return isUrl(location) ? openUrl(location) : openPath(location);
  if (contentType === undefined) return openPath(copy);
  const body = Readable.toWeb(createReadStream(copy)) as ReadableStream;
  return { source: new Response(body, { headers: { "content-type": contentType } }), size: statSync(copy).size };
}

/** The regular file that holds an input's bytes, if there is one. Only such an input can be read twice, or in parts. */
export function regularFile({ location, copy }: Input): string | undefined {
  return copy ?? (isFile(location) && statOf(location)?.isFile() ? location : undefined);
}

/** The same input, with its bytes copied to a temporary file unless they are in a regular file already. */
export async function spooled(input: Input): Promise<Input> {
  if (regularFile(input) !== undefined) return input;
  const { source } = await openBytes(input);
  const copy = scratchFile();
  await writeFile(copy, "body" in source ? (source.body ?? "") : source);
  const contentType = "body" in source ? source.headers.get("content-type") : undefined;
  return { ...input, copy, contentType: contentType ?? undefined };
}

function openPath(path: string): Opened {
  if (path !== STDIN && mayBeGlob(path) && !statOf(path)) {
    throw new Problem("No file has this name, or matches it as a glob", { where: path });
  }
  const stats = path === STDIN ? fstatSync(0) : statSync(path);
  if (path !== STDIN && stats.isDirectory()) {
    const message = "Expected a file, found a folder. select, convert, check and merge read one that holds *.xml files";
    throw new Problem(message, { where: path });
  }
  if (path === STDIN && !stats.isFile() && !stats.isDirectory()) return { source: process.stdin };
  return { source: fileChunks(path === STDIN ? 0 : path, stats), size: stats.isFile() ? stats.size : undefined };
}

/** The arguments of `fetch` for a URL. It refuses a user name in one, which becomes Basic authentication. */
export function requestFor(location: string): [url: string, init?: RequestInit] {
  if (!URL.canParse(location)) throw new Problem("Expected a valid URL", { where: label(location) });
  const url = new URL(location);
  if (!url.username && !url.password) return [location];
  const login = percentDecoded(`${url.username}:${url.password}`).toString("base64");
  url.username = url.password = "";
  return [url.href, { headers: { authorization: `Basic ${login}` } }];
}

/** A `%` without two hex digits after it stands for itself: https://url.spec.whatwg.org/#percent-decode */
function percentDecoded(ascii: string): Buffer {
  const bytes = ascii.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1");
}

async function openUrl(location: string): Promise<Opened> {
  const response = await fetch(...requestFor(location));
  const { ok, status, statusText, headers } = response;
  if (!ok) throw new Problem(`The server answered ${status} ${statusText}`.trim(), { where: label(location) });
  // `fetch` undoes a content encoding, and the length is that of the encoded body.
  const length = headers.has("content-encoding") ? 0 : Number(headers.get("content-length"));
  return { source: response, size: length || undefined };
}
