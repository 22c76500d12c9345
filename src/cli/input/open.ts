// Opens a file, a URL or standard input.
import { close, fstatSync, open, read } from "node:fs";
import { promisify } from "node:util";
import { MIB } from "../../common/limits.ts";
import { ignore } from "../../common/objects.ts";
import { Problem } from "../problem.ts";
import { isUrl, label, STDIN } from "./names.ts";

export interface Opened {
  source: AsyncIterable<Uint8Array> | Response;
  /** How many bytes the source will give, where that is known. */
  size?: number;
}

const CHUNK_BYTES = MIB;

export async function openInput(input: string): Promise<Opened> {
  if (isUrl(input)) return openUrl(input);
  const fd = input === STDIN ? 0 : await promisify(open)(input, "r");
  const stats = fstatSync(fd);
  const isRegular = stats.isFile();
  if (input === STDIN && !isRegular && !stats.isDirectory()) return { source: process.stdin };
  return { source: fileChunks(fd, isRegular), size: isRegular ? stats.size : undefined };
}

/**
 * Reads into two buffers in turn, so that one is filled while the other is parsed. A pipe is not read `ahead`, since
 * a read that is waiting for it would keep the process from ending.
 */
async function* fileChunks(fd: number, ahead: boolean): AsyncGenerator<Uint8Array> {
  const buffers = [Buffer.allocUnsafeSlow(CHUNK_BYTES), Buffer.allocUnsafeSlow(CHUNK_BYTES)];
  const fill = (): Promise<Uint8Array> => {
    const [buffer] = buffers.reverse();
    return new Promise((resolve, reject) => {
      read(fd, buffer, 0, CHUNK_BYTES, null, (error, n) => (error ? reject(error) : resolve(buffer.subarray(0, n))));
    });
  };
  let next: Promise<Uint8Array> | undefined;
  try {
    for (let chunk = await fill(); chunk.length > 0; chunk = await (next ?? fill())) {
      next = ahead ? fill() : undefined;
      next?.catch(ignore);
      yield chunk;
    }
  } finally {
    await next?.catch(ignore);
    if (fd !== 0) close(fd, ignore);
  }
}

/** The arguments of `fetch` for a URL. It refuses a user name in one, which becomes Basic authentication. */
export function requestFor(input: string): [url: string, init?: RequestInit] {
  if (!URL.canParse(input)) throw new Problem("Expected a valid URL", { where: label(input) });
  const url = new URL(input);
  if (!url.username && !url.password) return [input];
  const login = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString("base64");
  url.username = url.password = "";
  return [url.href, { headers: { authorization: `Basic ${login}` } }];
}

async function openUrl(input: string): Promise<Opened> {
  const response = await fetch(...requestFor(input));
  const { ok, status, statusText, headers } = response;
  if (!ok) throw new Problem(`The server answered ${status} ${statusText}`.trim(), { where: label(input) });
  // `fetch` undoes a content encoding, and the length is that of the encoded body.
  const length = headers.has("content-encoding") ? 0 : Number(headers.get("content-length"));
  return { source: response, size: length || undefined };
}
