// Real files, cut into the parts that `repeat` takes.
import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Each file, the tag of the records to repeat, and the workload that reads them. ltx is known to be wrong where text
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
};

/** The file in UTF-8. Its body runs from the first record's start tag to the last record's end tag. */
export function realSample(folder, { file, tag, encoding = "utf-8", crlf }) {
  let xml = new TextDecoder(encoding).decode(readFileSync(join(folder, file)));
  xml = xml.replace(/^(<\?xml[^>]*encoding=.)[\w-]+/, "$1UTF-8");
  if (crlf) xml = xml.replaceAll("\n", "\r\n");
  const start = xml.search(new RegExp(`<${tag}[\\s>]`));
  const last = xml.lastIndexOf(`</${tag}>`);
  if (start < 0 || last < 0) throw new Error(`${file} has no <${tag}> records`);
  const end = last + `</${tag}>`.length;
  return {
    head: Buffer.from(xml.slice(0, start)),
    body: Buffer.from(xml.slice(start, end)),
    tail: Buffer.from(xml.slice(end)),
  };
}
