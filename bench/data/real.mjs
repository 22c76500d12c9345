// Real files, cut into the parts that `repeat` takes.
import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Each file, the tag of the records to repeat, and the workload that reads them. The peers are told the `encoding`.
 * xmlsift finds it out, unless the file does not declare it and `options` must. ltx is known to be wrong where text
 * follows a CDATA section: it drops that text, so its callbacks cannot make up for it.
 */
export const REAL_FILES = {
  mediawiki: { file: "mediawiki-enwiki.xml", tag: "page", workload: "wiki" },
  "mediawiki-crlf": { file: "mediawiki-enwiki.xml", tag: "page", workload: "wiki", crlf: true },
  osm: { file: "osm-beatty.osm", tag: "node", workload: "osm" },
  gpx: { file: "gpx-blue-hills.gpx", tag: "trkpt", workload: "gpx" },
  xlsx: { file: "xlsx-sheet.xml", tag: "row", workload: "sheet" },
  wordpress: { file: "wordpress-wxr.xml", tag: "item", workload: "wordpress", knownWrong: "ltx" },
  soap: { file: "soap-national-rail.xml", tag: "lt7:service", workload: "soap" },
  japanese: {
    file: "enc-shift_jis-feed.xml",
    tag: "entry",
    workload: "atom",
    encoding: "shift_jis",
    knownWrong: "ltx",
  },
  brazilian: {
    file: "bad-undeclared-latin1-uol.xml",
    tag: "item",
    workload: "headlines",
    encoding: "iso-8859-1",
    options: { encoding: "iso-8859-1" },
  },
  // The jobs below take a few short fields from large records.
  "few-mediawiki": { file: "mediawiki-enwiki.xml", tag: "page", workload: "revisions" },
  "few-wordpress": { file: "wordpress-wxr.xml", tag: "item", workload: "headlines" },
  "few-rss": { file: "rss2-cdata-dcrainmaker.xml", tag: "item", workload: "headlines" },
  "few-soap": { file: "soap-national-rail.xml", tag: "lt7:service", workload: "operators" },
  "few-policies": { file: "enc-utf16-gpreport.xml", tag: "q2:Policy", workload: "policies", encoding: "utf-16le" },
};

/** A file's own bytes. The body runs from the first record's start tag to the last record's end tag. */
export function realSample(folder, name) {
  const { file, tag, encoding, crlf } = REAL_FILES[name];
  // Both of these views give back the same bytes, and show the markup of every encoding in the list.
  const view = encoding === "utf-16le" ? "utf16le" : "latin1";
  let xml = readFileSync(join(folder, file), view);
  if (crlf) xml = xml.replaceAll("\n", "\r\n");
  const start = xml.search(new RegExp(`<${tag}[\\s>]`));
  const last = xml.lastIndexOf(`</${tag}>`);
  if (start < 0 || last < 0) throw new Error(`${file} has no <${tag}> records`);
  const end = last + `</${tag}>`.length;
  const bytes = (from, to) => Buffer.from(xml.slice(from, to), view);
  return { head: bytes(0, start), body: bytes(start, end), tail: bytes(end) };
}
