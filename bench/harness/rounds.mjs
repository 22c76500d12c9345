// Repeats trials in turn and takes medians.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The names that hold one of an option's words, or all of them without the option. */
export function chosen(names, words) {
  const kept = words ? names.filter((name) => words.some((word) => name.includes(word))) : names;
  if (kept.length === 0) throw new Error(`"${words}" matches none of: ${names.join(", ")}`);
  return kept;
}

/**
 * Calls `trial(entry, round)` for each entry in each round, starting one entry later every round, so that a machine
 * whose speed drifts favours none. Gives each entry's median figures, and the `spread` of its times.
 */
export async function alternate(entries, rounds, trial) {
  const results = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const index = (round + turn) % entries.length;
      results[index].push(await trial(entries[index], round));
    }
  }
  return results.map(summarise);
}

function summarise(trials) {
  const summary = { ...trials[0] };
  for (const [key, value] of Object.entries(summary)) {
    if (typeof value === "number") summary[key] = median(trials.map((trial) => trial[key]));
  }
  const times = trials.map((trial) => trial.seconds);
  if (trials.length > 1) summary.spread = (Math.max(...times) - Math.min(...times)) / summary.seconds;
  return summary;
}
