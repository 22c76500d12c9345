import { Parser } from "htmlparser2";

const HTML_NAME = /^[a-z][a-z\d]{1,31}$/i;

/** The entities that have been asked for and found. HTML has about two thousand. */
const found = new Map<string, string>();

/** The text of an entity that HTML declares. */
export function htmlEntity(name: string): string | undefined {
  if (found.has(name) || !HTML_NAME.test(name)) return found.get(name);
  const reference = `&${name};`;
  // In an attribute, HTML never takes the start of a name, such as the "not" of "notes", for an entity.
  new Parser({ onattribute: (_, value) => value !== reference && found.set(name, value) }).end(`<a b="${reference}">`);
  return found.get(name);
}
