// For `inspect --code`: the code that reads the input as the command has.
import { literal, needsEntities, type Program, type SurveyPath } from "../inspect/index.ts";
import type { ReadFlags } from "./flags.ts";
import { type Input, isUrl, STDIN } from "./input/names.ts";
import { requestFor } from "./input/open.ts";
import { readDtd } from "./input/options.ts";
import { limitsOf } from "./limit-flags.ts";

export function programFor({ location, entry }: Input, record: SurveyPath, flags: ReadFlags): Program {
  const { dtd, lenient, encoding, documents } = flags;
  const { source, setUp, imports = {} } = entry === undefined ? plainSource(location) : zipSource(location, entry);
  const options: string[] = [];
  if (encoding !== undefined) options.push(`encoding: ${literal(encoding)}`);
  if (documents !== undefined) options.push(`documents: ${literal(documents)}`);
  if (dtd !== undefined) {
    imports["node:fs/promises"] = ["readFile"];
    options.push(`dtd: new TextDecoder(${literal(readDtd(dtd).encoding)}).decode(await readFile(${literal(dtd)}))`);
  }
  if (lenient) {
    imports["xmlsift/lenient"] = ["lenient"];
    options.push("parser: lenient()");
  }
  const limits = Object.entries(limitsOf(flags)).filter(([, value]) => value !== undefined);
  if (limits.length > 0) options.push(`limits: { ${limits.map(([key, value]) => `${key}: ${value}`).join(", ")} }`);
  if (needsEntities(record)) options.push("onRecordError: (error) => console.error(error.message)");
  return { source, setUp, imports, options };
}

function fetchCode(location: string): string {
  const [url, init] = requestFor(location);
  return `fetch(${literal(url)}${init ? `, ${JSON.stringify(init)}` : ""})`;
}

function plainSource(location: string): Program {
  if (location === STDIN) return { source: "process.stdin" };
  if (isUrl(location)) return { source: fetchCode(location) };
  return { source: `createReadStream(${literal(location)})`, imports: { "node:fs": ["createReadStream"] } };
}

function zipSource(location: string, entry: string): Program {
  const imports: Program["imports"] = { "@zip.js/zip.js": ["BlobReader", "ZipReader"] };
  let archive = `(await openFile(${literal(location)})) as unknown as Blob`;
  if (isUrl(location)) archive = `await (await ${fetchCode(location)}).blob()`;
  else if (location === STDIN) archive = "new Blob(await process.stdin.toArray())";
  else imports["xmlsift/node"] = ["openFile"];
  const setUp = [
    `const archive = ${archive};`,
    "const entries = await new ZipReader(new BlobReader(archive)).getEntries();",
    `const entry = entries.find(({ filename }) => filename === ${literal(entry)});`,
    'if (!entry || entry.directory) throw new Error("The archive has no such member");',
    "const member = new TransformStream<Uint8Array, Uint8Array>();",
    "entry.getData(member.writable);",
    "",
  ];
  return { source: "member.readable", imports, setUp };
}
