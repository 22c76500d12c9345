// What the name of an input on the command line stands for.

export const STDIN = "-";

/** One document to read. It is plain JSON, so it can be sent to a worker. */
export interface Input {
  /** A path, a URL, or `-` for standard input. */
  location: string;
  /** A member of the archive at `location`: its name, or a glob that must match only one. */
  entry?: string;
  /** A temporary file that holds the bytes of a pipe or a URL, and is read in its place. */
  copy?: string;
  /** The type of the response that `copy` was made from, which may name a charset. */
  contentType?: string;
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

export function isFile(location: string): boolean {
  return location !== STDIN && !isUrl(location);
}

/** Whether a name has a character that is special in a glob. It may still be the exact name of something. */
export function mayBeGlob(name: string): boolean {
  return /[*?[{]|[@+!]\(/.test(name);
}

/** The name for messages. A URL's query and user name may hold secrets, which do not belong in a log. */
export function label(location: string, entry?: string): string {
  const name = isUrl(location) ? location.replace(/[?#].*|(?<=^\w+:\/\/)[^/?#]*@/gs, "") : location;
  return (location === STDIN ? "<stdin>" : name) + (entry === undefined ? "" : `!${entry}`);
}

/** An input's name in messages, and in the field that `--source-field` adds. */
export function sourceName({ location, entry }: Input): string {
  return label(location, entry);
}

export function locationOf(input: Input | string): string {
  return typeof input === "string" ? input : input.location;
}
