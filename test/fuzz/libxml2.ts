// Holds the strict parser against libxml2 on damaged documents: npm run fuzz -- --minutes 10 [--seed 1]
import { isDeepStrictEqual, parseArgs } from "node:util";
import { ParseOption, XmlDocument, XmlParseError } from "libxml2-wasm";
import { policy } from "../../src/kernel/instance.ts";
import { canonical } from "../support/canonical.ts";
import { cut, toBytes } from "../support/chunks.ts";
import { comparable, type Outcome, outcome } from "../support/outcome.ts";
import { explain, type Verdict } from "./differences.ts";
import { Generator } from "./documents.ts";

const OPTIONS =
  ParseOption.XML_PARSE_NOENT |
  ParseOption.XML_PARSE_DTDATTR |
  ParseOption.XML_PARSE_NO_XXE |
  ParseOption.XML_PARSE_NONET;
const MOST_SHOWN = 20;

// The kernel then reads each whole document, however short, and the scanner alone reads the small chunks.
policy.afterBytes = 0;

function libxml2(bytes: Uint8Array): Verdict {
  try {
    const document = XmlDocument.fromBuffer(bytes, { option: OPTIONS });
    const warnings = document.warnings.map(({ message }) => message);
    const root = document.root.toString({ format: false });
    document.dispose();
    return { root, errors: [], warnings };
  } catch (error) {
    if (!(error instanceof XmlParseError)) throw error;
    const errors = error.details.filter(({ level }) => level > 1).map(({ message }) => message);
    return { errors, warnings: [] };
  }
}

/** The canonical form of the root element alone. */
function rootForm({ events }: Outcome): string {
  const isTag = ({ type }: { type: string }): boolean => type === "open" || type === "close";
  return canonical(events.slice(events.findIndex(isTag), events.findLastIndex(isTag) + 1));
}

/** How the two parsers fared on one document. A name that starts with "FAULT" is one to look into. */
async function judge(bytes: Uint8Array, generator: Generator): Promise<{ name: string; detail?: unknown }> {
  const ours = await outcome([bytes], { positions: true });
  const chunked = await outcome(
    cut(bytes, () => 1 + generator.below(9)),
    { positions: true },
  );
  if (!isDeepStrictEqual(comparable(ours), comparable(chunked))) {
    return { name: "FAULT: depends on the chunks", detail: [ours.error?.message, chunked.error?.message] };
  }
  const theirs = libxml2(bytes);
  if (ours.error && theirs.root === undefined) return { name: "both reject" };
  let detail: unknown = { ours: ours.error?.message, theirs };
  if (!ours.error && theirs.root !== undefined) {
    const forms = [rootForm(ours), rootForm(await outcome([toBytes(theirs.root)]))];
    if (forms[0] === forms[1]) return { name: "both accept, with the same content" };
    detail = forms;
  }
  const reason = explain(bytes, ours, theirs);
  return reason ? { name: `known: ${reason}` } : { name: "FAULT: differs from libxml2", detail };
}

const { values } = parseArgs({
  options: { minutes: { type: "string", default: "1" }, seed: { type: "string", default: "1" } },
});
const [minutes, firstSeed] = [Number(values.minutes), Number(values.seed)];
if (!(minutes > 0) || !Number.isInteger(firstSeed)) {
  console.error("Usage: npm run fuzz -- [--minutes N] [--seed FIRST]");
  process.exit(2);
}

const counts = new Map<string, number>();
let faults = 0;
let seed = firstSeed;
for (const deadline = Date.now() + minutes * 60_000; Date.now() < deadline; seed++) {
  const generator = new Generator(seed);
  const bytes = generator.mutant();
  const { name, detail } = await judge(bytes, generator).catch((detail) => ({ name: "FAULT: crash", detail }));
  counts.set(name, (counts.get(name) ?? 0) + 1);
  if (name.startsWith("FAULT") && ++faults <= MOST_SHOWN) {
    const text = Buffer.from(bytes).toString(bytes[0] === 0xff ? "utf16le" : "utf8");
    console.log(`Seed ${seed}, ${name}\n${JSON.stringify(text)}\n`, detail, "\n");
  }
}
console.log(`${seed - firstSeed} documents in ${minutes} minutes, from seed ${firstSeed}`);
for (const [name, count] of [...counts].sort((a, b) => b[1] - a[1])) console.log(String(count).padStart(9), name);
process.exit(faults > 0 ? 1 : 0);
