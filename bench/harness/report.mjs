// Figures and Markdown tables.

export const figure = (value) => value?.toFixed(value < 100 ? 1 : 0) ?? "";

export const times = (ratio) => (ratio === undefined ? "" : `${ratio.toFixed(2)}×`);

/** Prints columns of labels, then columns of figures. A column with no values is left out. */
export function printTable(labels, figures, rows) {
  const columns = [...labels, ...figures]
    .map((title, i) => ({ cells: [title, ...rows.map((row) => row[i])], isLabel: i < labels.length }))
    .filter(({ cells }) => cells.slice(1).some(Boolean))
    .map(({ cells, isLabel }) => {
      const width = Math.max(...cells.map((cell) => cell.length));
      const [title, ...values] = cells.map((cell) => (isLabel ? cell.padEnd(width) : cell.padStart(width)));
      return [title, (isLabel ? "" : ":").padStart(width, "-"), ...values];
    });
  console.log();
  for (const line of columns[0].keys()) console.log(`| ${columns.map((cells) => cells[line]).join(" | ")} |`);
}
