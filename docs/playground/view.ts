// Draws the page. Whatever comes from the file is put in as text, never as markup.
import type { Column } from "./columns.ts";
import type { PathSummary, Row, Update } from "./jobs.ts";

const DEEPEST_INDENT = 12;

export function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return formatCount(Math.round(bytes), "byte");
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), 4);
  return `${(bytes / 1000 ** power).toFixed(1)} ${"kMGT"[power - 1]}B`;
}

/** An empty text hides the note. */
export function showNote(id: string, text: string): void {
  byId(id).textContent = text;
}

/** Without an update, the job has only just started. */
export function showProgress(id: string, size: number, update?: Update<unknown>): void {
  const { bytes = 0, seconds = 0, done = false, error } = update ?? {};
  const rate = seconds >= 0.5 ? ` · ${formatBytes(bytes / seconds)}/s` : "";
  let text = `${formatBytes(bytes)} of ${formatBytes(size)}${rate}`;
  if (done) text = error ? "Stopped at an error" : `Done in ${seconds.toFixed(2)} s${rate}`;
  byId(`${id}-status`).textContent = text;
  byId<HTMLProgressElement>(`${id}-progress`).value = bytes / (size || 1);
}

interface Choice {
  value: string;
  name: string;
  count: string;
  sample: string;
  checked: boolean;
  depth: number;
}

/** Updates a list in place, so that a click, the focus and the scroll position outlast an update. */
function showChoices(id: string, type: "radio" | "checkbox", choices: Choice[]): void {
  const list = byId(id);
  const unused = new Map(Array.from(list.querySelectorAll("label"), (label) => [label.title, label]));
  let next = list.firstElementChild;
  for (const { value, name, count, sample, checked, depth } of choices) {
    const label = unused.get(value) ?? makeChoice(id, type, value);
    unused.delete(value);
    if (label === next) next = label.nextElementSibling;
    else list.insertBefore(label, next);
    label.style.setProperty("--depth", String(Math.min(depth, DEEPEST_INDENT)));
    (label.children[0] as HTMLInputElement).checked = checked;
    for (const [n, text] of [name, sample, count].entries()) {
      if (label.children[n + 1].textContent !== text) label.children[n + 1].textContent = text;
    }
  }
  for (const label of unused.values()) label.remove();
}

function makeChoice(name: string, type: string, value: string): HTMLLabelElement {
  const input = Object.assign(make("input", ""), { type, name, value });
  const label = make("label", "", input, make("span", "name"), make("span", "sample"), make("span", "count"));
  label.title = value;
  return label;
}

export function showPaths(paths: PathSummary[], chosen: string | undefined): void {
  const choices = paths.map(({ path, name, depth, count, sample }) => {
    return { value: path, name, depth, sample, count: count.toLocaleString("en"), checked: path === chosen };
  });
  const checked = (): Element | null => byId("paths").querySelector(":checked");
  const before = checked();
  showChoices("paths", "radio", choices);
  // A record that the user has clicked is in sight already, and the likely one should be too.
  if (checked() !== before) checked()?.scrollIntoView({ block: "center" });
}

export function showFields(columns: Column[], chosen: Column[]): void {
  const choices = columns.map((column) => {
    const { path, label, sample } = column;
    return { value: path, name: label, depth: 0, sample, count: "", checked: chosen.includes(column) };
  });
  showChoices("fields", "checkbox", choices);
}

export function showCode(code: string): void {
  // The pattern's groups come at places 1 and 2 of every 3.
  const pieces = code.split(/("(?:[^"\\]|\\.)*")|\b(import|from|export|const|for|await|of)\b(?!:)/);
  const nodes = pieces.map((piece, n) =>
    n % 3 && piece ? make("span", n % 3 === 1 ? "string" : "word", piece) : piece,
  );
  byId("code").replaceChildren(...nodes.filter(Boolean));
}

export function showHeadings(columns: Column[]): void {
  const labels = columns.length > 0 ? ["#", ...columns.map(({ label }) => label)] : [];
  byId("headings").replaceChildren(...labels.map((label) => make("th", "", label)));
}

export function showRows(rows: Row[]): void {
  byId("rows").replaceChildren(...rows.map((row) => make("tr", "", ...row.map((cell) => make("td", "", cell)))));
}
