// With threads or without, `select` and `convert` must give the same output, messages and status. Here they run in this
// process, with tiny parts and a stand-in for the pool. test/large/jobs.test.ts has real workers and large files.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test, vi } from "vitest";
import { taskFor } from "../../src/cli/commands/select.ts";
import { Reader } from "../../src/cli/input/reader.ts";
import { JobRunner } from "../../src/cli/jobs/runner.ts";
import { threadsFor } from "../../src/cli/jobs/threads.ts";
import { frame } from "../../src/cli/output/formats.ts";
import { rowsWith } from "../../src/cli/rows/read.ts";
import { lineage } from "../../src/inspect/record.ts";
import { tableColumns } from "../../src/inspect/table.ts";
import { randomDocument } from "../checkpoint/documents.ts";
import { random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { surveyOf } from "./rows.ts";

const root = mkdtempSync(join(tmpdir(), "xmlsift-jobs-"));
afterAll(() => rmSync(root, { recursive: true }));

let files = 0;
function inputOf(content) {
  const location = join(root, String(++files));
  writeFileSync(location, content);
  return { location };
}

/** Gives each job to one of three runners as soon as it is added, and now and then to none. */
class EagerPool {
  capacity = 4;
  partBytes = 1100;
  used = 0;
  private readonly threads;
  private readonly next = random(1);

  constructor(setup) {
    this.threads = [1, 2, 3].map(() => ({ runner: new JobRunner(structuredClone(setup)), busy: Promise.resolve() }));
  }

  add(job) {
    const thread = this.threads[Math.floor(this.next() * 3.3)];
    if (thread) thread.busy = thread.busy.then(() => thread.runner.run(structuredClone(job)));
    return { job, result: thread?.busy };
  }

  take = (ticket) => ticket.result;
  drop() {}
  judge(wasUsed) {
    this.used += Number(wasUsed);
  }
}

async function outcome(task, inputs, flags, withPool) {
  const reader = await Reader.create(inputs, flags);
  const { parser, onWarning, ...options } = reader.options;
  const pool = withPool ? new EagerPool({ task, flags, options }) : undefined;
  const result = { out: "", err: "" };
  const stderr = vi.spyOn(process.stderr, "write").mockImplementation((text) => {
    result.err += text;
    return true;
  });
  try {
    for await (const piece of frame(rowsWith(pool, task, inputs, reader), task)) {
      result.out += Buffer.from(piece).toString("latin1");
    }
  } catch (problem) {
    if (!problem.text) throw problem;
    result.err += `${problem.text}\nstatus ${problem.status}`;
  } finally {
    stderr.mockRestore();
  }
  return { result, used: pool?.used };
}

/** Returns what was said, and how many of the jobs' results were used. */
async function compare(task, inputs, flags = {}) {
  const alone = await outcome(task, inputs, flags, false);
  const shared = await outcome(task, inputs, flags, true);
  expect(shared.result, JSON.stringify([task.path, task.fields, task.format, flags])).toEqual(alone.result);
  return { err: alone.result.err, used: shared.used };
}

function selecting(line, flags = {}) {
  const [path, ...field] = line.split(" ");
  return taskFor(path, { field, escapeFormulas: true, ...flags });
}

describe("a shared file gives what one thread does", () => {
  const FORMATS = ["ndjson", "json", "csv", "tsv", "xml", "parquet"];
  const JOBS = [
    "i id=@id v=v",
    "i",
    "//i all[]=.//v k=@k",
    "i/@id",
    "v text=. typo=@kk",
    "i n=int(v[1])",
    "i[v>3] id=@id",
    "g[@k='1']/i id=@id",
    "g[2]/i|/r/i[3] id=@id",
    "i k=../k g=../@k",
    "i first=/r/g/k root=/r/@k",
    "i before[]=../m/v",
    "m/i/q a=b",
  ];

  test("on random documents with decoys, faults and several encodings", async () => {
    let used = 0;
    for (let seed = 1; seed <= sized(6, 150); seed++) {
      const next = random(seed);
      const { bytes, documents } = randomDocument(next, sized(1500, 3000));
      const task = selecting(JOBS[seed % JOBS.length], { format: FORMATS[seed % FORMATS.length] });
      used += (await compare(task, [inputOf(bytes)], { documents })).used;
    }
    expect(used).toBeGreaterThan(sized(5, 1000));
  });

  const many = (make, count = 300) => Array.from({ length: count }, (_, n) => make(n)).join("");
  const plain = many((n) => `<i id="${n}"><v>${n}</v></i>\n`);
  const around = (middle) => `<r>\n${plain}${middle}${plain}</r>`;
  const latin1 = (xml) => Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`);
  const nil = '<i xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"/>';
  const loud = `<!DOCTYPE r [<!ENTITY a "${"x".repeat(20_000)}">]>`;

  test.each([
    ["records of two kinds in turn", "i v[]=v", `<r>${many(() => "<k/><i><v/><v/></i>", 900)}</r>`, ""],
    ["a fault", "i v=v", around("<i><v>1</w></i>"), ":302:8: "],
    ["a fault on one long line", "i v=v", around("<i><v>1</w></i>").replaceAll("\n", ""), ":1:"],
    ["a file that is cut off", "i v=v", around("").slice(0, -20), ":601:"],
    ["a bad value", "i v=int(v)", around("<i><v>x</v></i>"), ":302:1: "],
    ["records in a comment", "i v=v", around(`<!--${plain}-->`), ""],
    ["records in CDATA", "i v=v", around(`<i><v><![CDATA[${plain}]]></v></i>`), ""],
    ["records in a record", "i v=v", around(`<i>${plain}</i>`), "inside another match"],
    ["a namespace that only one part has", "i v=v", around(`<g xmlns="urn:b">${plain}</g>`), "different namespaces"],
    [
      "a kind of element first seen in a comment",
      "i v=v",
      around(`<!--${plain}<i><v/><v/></i>${plain}-->${plain}<i><v/><v/></i>`),
      "several",
    ],
    ["a field that repeats once", "i v=v", around("<i><v/><v/></i>"), "several matches"],
    ["a field that one record has", "i w=w", around("<i><w/></i>"), ""],
    ["a field under another prefix", "i w=w", around('<i><p:w xmlns:p="urn:p"/></i>'), "p:w"],
    ["a field at another depth", "i w=w", around("<i><v><w/></v></i>"), "v/w"],
    ["a misspelt field", "i t=titel", around("<i><title/></i>"), "Did you mean title"],
    ["one record that passes", "i[v='x'] v=v", around("<i><v>x</v></i>"), ""],
    ["a predicate's name under another prefix", "i[not(w)]", around('<i><p:w xmlns:p="urn:p"/></i>'), "p:w"],
    ["no match", "/r/item", around("<g><item/></g>"), "/r/g/item"],
    ["nil records", "i v=v", around(many(() => nil)), "300 of those"],
    ["look-back that changes", "i k=../k", `<r>${many((n) => `<g><k>${n}</k>${plain}${plain}</g>`, 3)}</r>`, ""],
    ["a stale absolute path", "i k=/r/g/k", `<r>${many((n) => `<g><k>${n}</k>${plain}</g>`, 3)}</r>`, "earlier g"],
    ["an unknown entity", "i id=@id", `<!DOCTYPE r SYSTEM "r.dtd">${around("&far;")}`, "&far;"],
    [
      "a wrong label",
      "i v=v",
      latin1(around(many((n) => `<i><v>é</v></i>${n % 3 ? "" : plain}`, 12))),
      "look like utf-8",
    ],
    [
      "entities that expand too far",
      "i id=@id",
      loud + around(many(() => `<i><v>&a;</v></i>${" ".repeat(60)}`, 600)),
      "--max-entity-amp",
    ],
  ])("with %s", async (_, line, xml, message) => {
    const { err, used } = await compare(selecting(line), [inputOf(xml)]);
    expect(message ? err : "").toContain(message);
    expect([err === "", used > 0]).toEqual([message === "", true]);
  });

  test("with documents that follow one another", async () => {
    const xml = many((n) => `<?xml version="1.0"?>\n<!DOCTYPE i [<!ENTITY e "${n}">]>\n<i><v>&e;</v></i>\n`);
    expect((await compare(selecting("i v=v"), [inputOf(xml)], { documents: "multiple" })).used).toBeGreaterThan(5);
  });

  test.each([
    ["one wrong label", () => "ISO-8859-1", 1],
    ["labels that are wrong now and then", (n) => (n % 50 ? "UTF-8" : "ISO-8859-1"), 12],
  ])("with documents that have %s", async (_, labelOf, warnings) => {
    const xml = many((n) => `<?xml version="1.0" encoding="${labelOf(n)}"?><i><v>${"é ".repeat(9)}</v></i>\n`, 600);
    const { err, used } = await compare(selecting("i v=v"), [inputOf(xml)], { documents: "multiple" });
    expect(err.match(/look like utf-8/g)).toHaveLength(warnings);
    expect(used).toBeGreaterThan(5);
  });

  test.each(["ndjson", "csv"])("in convert to %s", async (format) => {
    const xml = `<r xmlns="urn:r">${many((n) => `<i id="${n}">${n % 9 ? `<v>${n}</v>` : plain}</i><!--<i/>-->`, 30)}${plain}</r>`;
    const [, record] = (await surveyOf(xml)).paths;
    const columns = tableColumns([record], []);
    const paths = [lineage(record).reverse()].map((path) =>
      path.map(({ namespace, localName }) => ({ namespace, localName })),
    );
    const task = { command: "convert", paths, recordColumns: columns, columns, format };
    expect((await compare(task, [inputOf(xml)])).used).toBeGreaterThan(2);
  });
});

test.each([{}, { lenient: true }])("several inputs give what one thread does, with %j", async (flags) => {
  const small = (n) => `<r><i><v>${n}</v>${n % 5 ? "" : "<i/>"}</i>${n === 17 ? "&".repeat(30) : ""}</r>`;
  const large = `<r>${"<i><v>large</v></i>\n".repeat(400)}</r>`;
  const contents = Array.from({ length: 20 }, (_, n) => (n === 8 ? large : n % 3 ? small(n) : gzipSync(small(n))));
  const { err, used } = await compare(selecting("i v=v", { sourceField: "file" }), contents.map(inputOf), flags);
  expect(err).toMatch(flags.lenient ? /inside another.*10 more not shown/s : /inside another.*status 1/s);
  expect(err.match(/inside another/g)).toHaveLength(1);
  expect(used).toBeGreaterThan(10);
});

test("small inputs get no threads, whatever --jobs says", () => {
  const small = inputOf("<r/>");
  expect([[small], [small, small], Array(2000).fill(small)].map((inputs) => threadsFor(inputs, 8))).toEqual([1, 1, 8]);
});
