// Messages for people. They go to standard error, whose last line may be a progress bar.

/** Controls, and the characters that reorder or break the text around them. */
const UNSAFE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
const ERASE_LINE = "\r\x1b[K";

/** How many warnings have been given, and whether `--strict` makes them a failure. */
export const warnings = { given: 0, strict: false };

let statusShown = false;
/** Output has left the terminal in the middle of a line, which a status would erase. */
let midLine = false;

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line of text from a file, in a form that a terminal shows and does not obey. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

/** Like `printable`, but keeps tabs and line feeds. */
export function printableLines(text: string): string {
  return text.replace(UNSAFE, (character) => ("\t\n".includes(character) ? character : escapeCharacter(character)));
}

/** A name for a new file, with nothing in it that a terminal would obey when the name is printed. */
export function printableName(name: string): string {
  return name.replace(UNSAFE, "_");
}

/** Shows a line that the next one replaces. */
export function showStatus(line: string): void {
  if (midLine) return;
  process.stderr.write(ERASE_LINE + line);
  statusShown = true;
}

export function clearStatus(): void {
  if (statusShown) process.stderr.write(ERASE_LINE);
  statusShown = false;
}

/** Call before standard output, where it is a terminal, is given `text`. */
export function makeWayFor(text: string): void {
  clearStatus();
  if (text) midLine = !text.endsWith("\n");
}

export function say(text: string): void {
  clearStatus();
  process.stderr.write(`${midLine && process.stderr.isTTY ? "\n" : ""}${text}\n`);
  midLine = false;
}

export function warn(where: string, message: string): void {
  warnings.given++;
  say(printable(`${where}: warning: ${message}`));
}

/** A whole number with separators. `toLocaleString` would load the locale data, which is slow. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
