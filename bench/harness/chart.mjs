// Draws a race's rows as a bar chart in SVG.
import { isPeer } from "../contenders/xmlsift.mjs";
import { figure, times } from "./report.mjs";

const WIDTH = 800;
const MARGIN = 28;
const BARS_LEFT = 240;
const LONGEST_BAR = 420;
const ROW = 24;

// The chart has its own background, so it stays readable where the page's theme is not the system's.
const STYLE = `
  svg { --page: #fff; --line: #d5dae0; --ink: #1c2128; --soft: #58616c; --main: #1668dc; --variant: #86b4f2; --peer: #b3bbc5 }
  @media (prefers-color-scheme: dark) {
    svg { --page: #12161c; --line: #363d47; --ink: #edf1f5; --soft: #a0a9b4; --main: #4c9aff; --variant: #2d5c9c; --peer: #58616c }
  }
  text { font: 13px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: var(--soft) }
  .strong, .title { font-weight: 600; fill: var(--ink) }
  .title { font-size: 18px }
  .label { text-anchor: end }
  .page { fill: var(--page); stroke: var(--line) }
  line { stroke: var(--line) }
  .main { fill: var(--main) }
  .variant { fill: var(--variant) }
  .peer { fill: var(--peer) }
`;

const escapeText = (value) => value.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x, y, classes, value) => `<text x="${x}" y="${y}" class="${classes}">${escapeText(value)}</text>`;

function bar({ contender, rate, ratio }, y, fastest) {
  const length = Math.max(1, Math.round((rate / fastest) * LONGEST_BAR));
  const kind = contender === "xmlsift" ? "main" : isPeer(contender) ? "peer" : "variant";
  const weight = kind === "main" ? "strong" : "";
  const value = kind === "peer" || !ratio ? figure(rate) : `${figure(rate)} (${times(ratio)})`;
  return [
    text(BARS_LEFT - 10, y, `label ${weight}`.trim(), contender),
    `<rect x="${BARS_LEFT}" y="${y - 13}" width="${length}" height="17" rx="3" class="${kind}"/>`,
    text(BARS_LEFT + length + 8, y, weight, value),
  ];
}

export function chart(rows, title, subtitle) {
  const fastest = Math.max(...rows.map((row) => row.rate));
  const parts = [text(MARGIN, 40, "title", title), text(MARGIN, 62, "", subtitle)];
  let y = 62;
  for (const workload of new Set(rows.map((row) => row.workload))) {
    y += 20;
    parts.push(`<line x1="${MARGIN}" y1="${y}" x2="${WIDTH - MARGIN}" y2="${y}"/>`);
    y += 4;
    parts.push(text(MARGIN, y + ROW, "strong", workload));
    for (const row of rows.filter((each) => each.workload === workload).sort((a, b) => b.rate - a.rate)) {
      y += ROW;
      parts.push(...bar(row, y, fastest));
    }
  }
  const height = y + MARGIN;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>${escapeText(title)}</title>
<style>${STYLE}</style>
<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="10" class="page"/>
${parts.join("\n")}
</svg>
`;
}
