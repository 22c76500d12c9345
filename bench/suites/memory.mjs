import { peers } from "../contenders/peers.mjs";
import { xmlsift } from "../contenders/xmlsift.mjs";
import { repeat } from "../data/chunks.mjs";
import { sample, shapes } from "../data/corpus.mjs";
import { liveMegabytes, peakMegabytes } from "../harness/memory.mjs";
import { figure, printTable } from "../harness/report.mjs";
import { alternate, chosen } from "../harness/rounds.mjs";
import { spawnTrial } from "../harness/runtime.mjs";
import * as edit from "./edit.mjs";
import * as write from "./write.mjs";

export const about = "live memory while reading, writing and editing, at a tenth of the size and at all of it";
export const defaults = { mb: 500, rounds: 1 };

const READINGS = 10;
const KEEP_ONE_IN = 100;

function* watched(chunks, passed) {
  for (const chunk of chunks) {
    yield chunk;
    passed(chunk.length);
  }
}

// A task moves `megabytes` of XML, and calls `passed(bytes)` as it goes, so readings are taken in mid-stream.
const reading = (contender) => async (workload, megabytes, passed) => {
  const read = await contender({ workload });
  const kept = [];
  let count = 0;
  await read(watched(repeat(sample(workload), megabytes), passed), ({ id }) => {
    if (count++ % KEEP_ONE_IN === 0) kept.push(id);
  });
  return kept.length;
};

async function writing(workload, megabytes, passed) {
  const contacts = await write.readContacts(Object.values(sample(workload)));
  let written = 0;
  function* untilFull() {
    while (written < megabytes * 1e6) yield* contacts;
  }
  const writeAll = await write.contenders.xmlsift();
  await writeAll(untilFull(), (chunk) => {
    written += chunk.length;
    passed(chunk.length);
  });
}

async function editing(workload, megabytes, passed) {
  const editAll = await edit.contenders.xmlsift();
  await editAll(repeat(sample(workload), megabytes), (chunk) => passed(chunk.length));
}

const TASKS = {
  "xmlsift read": { task: reading(xmlsift), workloads: shapes },
  "xmlsift write": { task: writing, workloads: ["contacts"] },
  "xmlsift edit": { task: editing, workloads: ["contacts"] },
  "saxes read": { task: reading(peers.saxes), workloads: ["contacts"] },
};

export async function trial({ contender, workload, megabytes }) {
  const readings = [];
  let total = 0;
  const kept = await TASKS[contender].task(workload, megabytes, (bytes) => {
    total += bytes;
    if (total >= ((readings.length + 0.9) * megabytes * 1e6) / READINGS) readings.push(liveMegabytes());
  });
  if (readings.length < READINGS) throw new Error(`Only ${total} bytes passed, in ${readings.length} readings`);
  return { live: Math.max(...readings), peak: peakMegabytes(), kept };
}

export async function run(options) {
  const sizes = [options.mb / 10, options.mb];
  const wanted = chosen(shapes, options.workload);
  const rows = [];
  for (const contender of chosen(Object.keys(TASKS), options.only)) {
    for (const workload of TASKS[contender].workloads.filter((name) => wanted.includes(name))) {
      const [small, large] = await alternate(sizes, options.rounds, (megabytes) =>
        spawnTrial(options, { contender, workload, megabytes, gc: true }),
      );
      rows.push([workload, contender, ...[small.live, large.live, large.peak].map(figure), `${large.kept ?? ""}`]);
    }
  }
  printTable(["Workload", "Task"], [...sizes.map((size) => `Live MB at ${size} MB`), "Peak MB", "Ids kept"], rows);
}
