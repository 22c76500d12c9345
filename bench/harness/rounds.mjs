// Gives several entries their turns in rotation.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The names that an option's words choose, or all without the option. A whole name chooses only itself. */
export function chosen(names, words) {
  const chooses = (word, name) => (names.includes(word) ? name === word : name.includes(word));
  const kept = words ? names.filter((name) => words.some((word) => chooses(word, name))) : names;
  if (kept.length === 0) throw new Error(`"${words}" matches none of: ${names.join(", ")}`);
  return kept;
}

/**
 * Calls `turn(entry)` for each entry in each round, and gives each entry's list of results. Every round starts one
 * entry later, so that a machine whose speed drifts favours none.
 */
export async function rotate(entries, rounds, turn) {
  const results = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let place = 0; place < entries.length; place++) {
      const index = (round + place) % entries.length;
      results[index].push(await turn(entries[index]));
    }
  }
  return results;
}

/** Rotates trials whose results are objects of figures, and gives each entry's median of each figure. */
export async function alternate(entries, rounds, trial) {
  return (await rotate(entries, rounds, trial)).map((results) =>
    Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((result) => result[key]))])),
  );
}
