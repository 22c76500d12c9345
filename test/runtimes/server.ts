// The loopback server that the suite fetches from.
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { CONTACTS, largeDocument } from "./suite/documents.ts";

const THREE = "<r><i>1</i><i>2</i><i>3</i></r>";
/** A gzip member ends with its checksum and its length. */
const TRAILER_BYTES = 8;

export interface Served {
  type: string;
  body: string | Uint8Array;
  headers?: Record<string, string>;
}

export interface Server {
  origin: string;
  /** What is served whole, by path. Launchers add their pages. */
  files: Map<string, Served>;
  close(): void;
}

const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");
const xml = (body: Served["body"], parameters = ""): Served => ({ type: `application/xml${parameters}`, body });

export async function serve(): Promise<Server> {
  const gzip = (...parts: Uint8Array[]): Served => ({ type: "application/gzip", body: Buffer.concat(parts) });
  const three = gzipSync(THREE);
  const files = new Map<string, Served>([
    ["/contacts", xml(CONTACTS)],
    ["/large", xml(largeDocument())],
    ["/large.gz", gzip(gzipSync(largeDocument()))],
    ["/large-cut.gz", gzip(gzipSync(largeDocument()).subarray(0, -2000))],
    ["/members.gz", gzip(...["<r><i>1</i><i>", "", "2</i><i>3</i></r>"].map((part) => gzipSync(part)))],
    ["/padded.gz", gzip(three, Buffer.alloc(512))],
    ["/cut.gz", gzip(gzipSync(THREE, { level: 0 }).subarray(0, -"</r>".length - TRAILER_BYTES))],
    ["/sum.gz", gzip(three.subarray(0, -TRAILER_BYTES), Buffer.alloc(4), three.subarray(-4))],
    ["/junk.gz", gzip(three, Buffer.from("junk\n"))],
    ["/cut", xml("<r><i>1</i><i>2</i><i>3")],
    ["/windows-1252", xml(latin1('<?xml version="1.0" encoding="windows-1252"?><r><i>caf\xe9 \x80</i></r>'))],
    ["/shift-jis", xml(latin1("<r><i>\x93\xfa\x96\x7b</i></r>"), "; charset=Shift_JIS")],
    ["/utf-16", xml(Buffer.from("\ufeff<r><i>é𐍈</i></r>", "utf16le"))],
  ]);
  /** Responses that have sent two records and then stall, by the name in their query. */
  const stalled = new Map<string, { response: ServerResponse; closed: Promise<unknown> }>();

  const server = createServer(async (request, response) => {
    const { pathname, search } = new URL(request.url ?? "/", "http://localhost");
    const file = files.get(pathname);
    if (file) {
      response.writeHead(200, { "content-type": file.type, ...file.headers }).end(file.body);
    } else if (pathname === "/stall") {
      stalled.set(search, { response, closed: new Promise((closed) => response.on("close", closed)) });
      response.writeHead(200, { "content-type": "application/xml", "cache-control": "no-store" });
      response.write("<r><i>1</i><i>2</i><i>");
    } else if (pathname === "/closed" && stalled.has(search)) {
      await stalled.get(search)?.closed;
      response.end("closed");
    } else if (pathname === "/drop" && stalled.has(search)) {
      stalled.get(search)?.response.destroy();
      response.end("dropped");
    } else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    files,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
