// What the name of an input on the command line stands for.

export const STDIN = "-";

export function isUrl(input: string): boolean {
  return /^https?:\/\//i.test(input);
}

export function isFile(input: string): boolean {
  return input !== STDIN && !isUrl(input);
}

/** The name for messages. A URL's query and user name may hold secrets, which do not belong in a log. */
export function label(input: string, entry?: string): string {
  const name = isUrl(input) ? input.replace(/[?#].*|(?<=^\w+:\/\/)[^/?#]*@/gs, "") : input;
  return (input === STDIN ? "<stdin>" : name) + (entry === undefined ? "" : `!${entry}`);
}
