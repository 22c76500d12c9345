import { records, text } from "xmlsift";
import { type Cases, drain } from "./support.ts";

/** Each of these holds the records 1, 2 and 3 whole. The server makes them. */
const read = (name: string) => (origin: string) => drain(records(fetch(`${origin}/${name}.gz`), text("i")));
const ALL = ["1", "2", "3"];
const THEN_AN_ERROR = [...ALL, "invalid-gzip at 0:0"];

export const gzip: Cases = {
  "joins the members of a gzip file": { run: read("members"), expected: ALL },
  "passes the zeros after gzip": { run: read("padded"), expected: ALL },
  "gives every record of gzip that is cut off, and then the error": { run: read("cut"), expected: THEN_AN_ERROR },
  "gives every record of gzip with a wrong checksum, and then the error": { run: read("sum"), expected: THEN_AN_ERROR },
  "gives every record of gzip with junk after it, and then the error": { run: read("junk"), expected: THEN_AN_ERROR },
};
