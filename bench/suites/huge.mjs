import assert from "node:assert/strict";
import { importXmlsift } from "../contenders/xmlsift.mjs";
import { repeat, repeatsFor, toStream } from "../data/chunks.mjs";
import { sample } from "../data/corpus.mjs";
import { peakMegabytes } from "../harness/memory.mjs";
import { figure, printTable } from "../harness/report.mjs";
import { alternate } from "../harness/rounds.mjs";
import { spawnTrial } from "../harness/runtime.mjs";
import { contacts } from "../workloads/generated.mjs";

export const about = "peak memory and byte offsets on a stream of over 4 GiB";
export const defaults = { mb: 5000, rounds: 1 };

const FOUR_GIB = 2 ** 32;
const FORBIDDEN_CHARACTER = Uint8Array.of(1);

/** Reads a stream that ends in a fault, and holds each record's offset and the error's against their known places. */
export async function trial({ megabytes }) {
  const library = await importXmlsift();
  const selector = library.onClose(contacts.selector(library), (_, info) => info.offset);
  const { head, body } = sample("contacts");
  const starts = Array.from(body.toString("latin1").matchAll(/<contact /g), (match) => match.index);
  const repeats = repeatsFor(body, megabytes);
  const faultOffset = head.length + repeats * body.length;
  const source = toStream(repeat({ head, body, tail: FORBIDDEN_CHARACTER }, megabytes));

  let count = 0;
  let past = 0;
  const readAll = async () => {
    for await (const offset of source.pipeThrough(new library.XmlParseStream()).pipeThrough(selector)) {
      const expected = head.length + Math.floor(count / starts.length) * body.length + starts[count % starts.length];
      if (offset !== expected) throw new Error(`Record ${count} starts at byte ${expected}, not ${offset}`);
      if (offset >= FOUR_GIB) past++;
      count++;
    }
  };
  const start = performance.now();
  await assert.rejects(readAll, (error) => {
    if (error.code !== "invalid-character") throw error;
    assert.equal(error.offset, faultOffset);
    return true;
  });
  const seconds = (performance.now() - start) / 1000;
  assert.equal(count, repeats * starts.length);
  return { seconds, peak: peakMegabytes(), count, past, faultOffset };
}

export async function run(options) {
  const job = { contender: "xmlsift", megabytes: options.mb };
  const [result] = await alternate([job], options.rounds, () => spawnTrial(options, job));
  const { seconds, peak, count, past, faultOffset } = result;
  printTable(
    [],
    ["MB/s", "Peak MB", "Record offsets checked", "Past 4 GiB", "Error offset checked"],
    [
      [
        figure(faultOffset / 1e6 / seconds),
        figure(peak),
        ...[count, past, faultOffset].map((n) => n.toLocaleString("en")),
      ],
    ],
  );
}
