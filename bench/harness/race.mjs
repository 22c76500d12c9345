// Sets contenders against each other on a list of workloads.
import { isPeer } from "../contenders/xmlsift.mjs";
import { shapes } from "../data/corpus.mjs";
import { corpusJob } from "../data/files.mjs";
import { figure, printTable, times } from "./report.mjs";
import { alternate, chosen } from "./rounds.mjs";
import { spawnTrial } from "./runtime.mjs";

/**
 * Prints and returns a row for each workload and contender. `makeJob(workload)` says what the contenders are given,
 * by default a generated document, and `trial(options, job)` measures one of them once.
 */
export async function race(options, plan) {
  const { contenders, workloads = shapes, unit = "MB/s", trial = spawnTrial } = plan;
  const { makeJob = (shape) => corpusJob(shape, options.mb) } = plan;
  const names = chosen(Object.keys(contenders), options.only);
  const rows = [];
  for (const workload of chosen(workloads, options.workload)) {
    const job = makeJob(workload);
    const results = await alternate(names, options.rounds, (contender, round) =>
      trial(options, { ...job, contender, verify: round === 0 }),
    );
    const heat = results.map((result, i) => ({ ...result, workload, contender: names[i] }));
    requireEqualOutput(heat, job.knownWrong);
    const peerRates = heat.filter((row) => isPeer(row.contender)).map((row) => row.rate);
    rows.push(
      ...heat.map((row) => ({ ...row, ratio: peerRates.length ? row.rate / Math.max(...peerRates) : undefined })),
    );
  }
  printRows(rows, unit);
  printMeans(rows, names);
  return rows;
}

/** A peer with a known fault on this input is marked instead, and its speed still counts. */
function requireEqualOutput(heat, knownWrong) {
  const trusted = heat.filter((row) => row.contender !== knownWrong);
  for (const row of heat) row.differs = trusted.length > 0 && row.digest !== trusted[0].digest;
  if (!trusted.some((row) => row.differs)) return;
  const digests = heat.map((row) => `\n  ${row.contender}: ${row.digest}`).join("");
  throw new Error(`The contenders disagree on ${heat[0].workload}:${digests}`);
}

function printRows(rows, unit) {
  printTable(
    ["Workload", "Contender"],
    [unit, "Spread", "To fastest peer", "Peak MB"],
    rows.map(({ workload, contender, rate, spread, ratio, peak, differs }) => [
      workload,
      differs ? `${contender} (wrong records)` : contender,
      figure(rate),
      spread === undefined ? "" : `${Math.round(spread * 100)}%`,
      times(ratio),
      figure(peak),
    ]),
  );
}

function printMeans(rows, names) {
  if (rows.length === names.length || !names.some(isPeer)) return;
  printTable(
    ["Contender"],
    ["Geometric mean", "Lowest"],
    names.map((name) => {
      const ratios = rows.filter((row) => row.contender === name).map((row) => row.ratio);
      const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
      return [name, times(mean), times(Math.min(...ratios))];
    }),
  );
}
