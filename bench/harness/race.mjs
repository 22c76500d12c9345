// Sets contenders against each other on a list of workloads.
import { isPeer } from "../contenders/xmlsift.mjs";
import { shapes } from "../data/corpus.mjs";
import { corpusJob } from "../data/files.mjs";
import { figure, printTable, times } from "./report.mjs";
import { chosen, median, rotate } from "./rounds.mjs";
import { startContender } from "./runtime.mjs";

/**
 * Prints and returns a row for each workload and contender. `makeJob(workload)` says what the contenders are given,
 * by default a generated document. `start(options, job)` readies one of them, by default as `startContender` does.
 */
export async function race(options, plan) {
  const { contenders, workloads = shapes, unit = "MB/s", start = startContender } = plan;
  const { makeJob = (shape) => corpusJob(shape, options.mb) } = plan;
  const entrants = entrantsOf(chosen(Object.keys(contenders), options.only), options.baseline);
  const names = entrants.map(({ label }) => label);
  const rows = [];
  for (const workload of chosen(workloads, options.workload)) {
    const job = makeJob(workload);
    const started = entrants.map((entrant) => start(options, { ...job, ...entrant }));
    const results = await measure(started, options.rounds);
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

/** With a baseline, each of xmlsift's contenders enters a second time, on the build in that folder. */
function entrantsOf(names, baseline) {
  return names.flatMap((contender) => {
    const own = { contender, label: contender };
    return baseline && !isPeer(contender)
      ? [own, { contender, label: `${contender} (baseline)`, dist: baseline }]
      : own;
  });
}

/** A contender's rate is that of its best turn, because whatever else the machine does can only slow a turn down. */
async function measure(started, rounds) {
  try {
    await Promise.all(started.map((contender) => contender.ready));
    const rates = await rotate(started, rounds, (contender) => contender.turn());
    const results = await Promise.all(started.map((contender) => contender.finish?.()));
    return results.map((result, i) => ({ ...result, rate: Math.max(...rates[i]), medianRate: median(rates[i]) }));
  } finally {
    for (const contender of started) contender.stop?.();
  }
}

/**
 * Contenders that make the same `kind` of output must agree. A peer with a known fault on this input is marked instead,
 * and its speed still counts.
 */
function requireEqualOutput(heat, knownWrong) {
  const trusted = heat.filter((row) => row.contender !== knownWrong);
  for (const row of heat) row.differs = row.digest !== (trusted.find(({ kind }) => kind === row.kind) ?? row).digest;
  if (!trusted.some((row) => row.differs)) return;
  const digests = heat.map((row) => `\n  ${row.contender}: ${row.digest}`).join("");
  throw new Error(`The contenders disagree on ${heat[0].workload}:${digests}`);
}

function printRows(rows, unit) {
  printTable(
    ["Workload", "Contender"],
    [`Best ${unit}`, "Median", "To fastest peer", "Peak MB"],
    rows.map(({ workload, contender, rate, medianRate, ratio, peak, differs }) => [
      workload,
      differs ? `${contender} (wrong records)` : contender,
      figure(rate),
      figure(medianRate),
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
