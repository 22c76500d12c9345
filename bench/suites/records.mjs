import { writeFileSync } from "node:fs";
import { peers } from "../contenders/peers.mjs";
import { xmlsift } from "../contenders/xmlsift.mjs";
import { chart } from "../harness/chart.mjs";
import { race } from "../harness/race.mjs";

export const about = "bytes to records, against four streaming parsers";
export const defaults = { mb: 16, rounds: 30 };

export const contenders = {
  xmlsift,
  "xmlsift without WebAssembly"(job) {
    delete globalThis.WebAssembly;
    return xmlsift(job);
  },
  ...peers,
};

export async function run(options) {
  const rows = await race(options, { contenders });
  if (!options.chart) return;
  const subtitle = `Higher is better; in brackets, the ratio to the fastest peer. Best of ${options.rounds} turns on ${options.runtime.name}.`;
  writeFileSync(options.chart, chart(rows, "From XML bytes to records, in MB/s", subtitle));
}
