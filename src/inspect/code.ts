// The selector for a record and its fields: as a value, and as the TypeScript that makes the same value.
import type { AnySelector, Selector } from "../select/selector.ts";
import { attr, element, text } from "../select/selectors.ts";
import { camelCase, type Field } from "./fields.ts";

/** What turns a selector's code into a program. All of it is code, so quote text with `literal`. */
export interface Program {
  /** An expression for the source of `records`. */
  source: string;
  /** Import statements. */
  imports?: string[];
  /** Statements that come before the loop. */
  setUp?: string[];
  /** Members of the options of `records`, such as `encoding: "utf-8"`. */
  options?: string[];
}

/** A string literal in which nothing is invisible or can end a line. */
export function literal(value: string): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (char) =>
    char.split("").map(escapeUnit).join(""),
  );
}

/** The selector that `selectorCode` spells. */
export function buildSelector(path: string, fields: readonly Field[]): Selector<Record<string, unknown>> {
  return element(path, Object.fromEntries(fields.map((field) => [field.key, buildField(field)])));
}

/** A module that exports the selector. With `program`, it also prints the records of a source. */
export function selectorCode(path: string, fields: readonly Field[], program?: Program): string {
  const used = new Set(program ? ["records"] : []);
  const selector = elementCode(path, fields, "", used);
  const stem = camelCase(/[A-Za-z][\w.-]*$/.exec(path)?.[0] ?? "record");
  const name = `${stem.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase())}Selector`;
  const imports = [...(program?.imports ?? []), `import { ${[...used].sort().join(", ")} } from "xmlsift";`];
  const lines = [...imports, "", `export const ${name} = ${selector};`];
  if (program) {
    const { source, setUp = [], options = [] } = program;
    const third = options.length > 0 ? `, {\n${options.map((option) => `  ${option},\n`).join("")}}` : "";
    lines.push("", ...setUp, `for await (const record of records(${source}, ${name}${third})) {`);
    lines.push("  console.log(JSON.stringify(record));", "}");
  }
  return `${lines.join("\n")}\n`;
}

function buildField({ kind, path, fields, many, optional }: Field): AnySelector {
  let selector: Selector<unknown>;
  if (kind === "element") selector = buildSelector(path, fields);
  else selector = kind === "attr" ? attr(path) : text(path, { own: kind === "ownText" });
  return many ? selector.many() : optional ? selector.optional() : selector;
}

function elementCode(path: string, fields: readonly Field[], indent: string, used: Set<string>): string {
  used.add("element");
  const inner = `${indent}  `;
  const members = fields.map((field) => `${inner}${keyCode(field.key)}: ${fieldCode(field, inner, used)},\n`);
  return `element(${literal(path)}, {\n${members.join("")}${indent}})`;
}

function fieldCode({ kind, path, fields, many, optional }: Field, indent: string, used: Set<string>): string {
  const method = many ? ".many()" : optional ? ".optional()" : "";
  if (kind === "element") return elementCode(path, fields, indent, used) + method;
  used.add(kind === "attr" ? "attr" : "text");
  if (kind === "attr") return `attr(${literal(path.replace(/^@/, ""))})${method}`;
  if (kind === "ownText") return `text(${literal(path)}, { own: true })${method}`;
  return `text(${path === "." ? "" : literal(path)})${method}`;
}

function keyCode(key: string): string {
  // Any other spelling of this key would set the prototype.
  if (key === "__proto__") return `[${literal(key)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : literal(key);
}
