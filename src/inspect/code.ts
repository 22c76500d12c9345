// The selector for a record and its fields: as a value, and as the TypeScript that makes the same value.
import type { AnySelector, Selector } from "../select/selector.ts";
import { attr, element, text } from "../select/selectors.ts";
import { camelCase, type Field } from "./fields.ts";

/** What turns a selector's code into a program. All of it is code, so quote text with `literal`. */
export interface Program {
  /** An expression for the source of `records`. */
  source: string;
  /** The names to import, by module. */
  imports?: Record<string, string[]>;
  /** Statements that come before the loop. */
  setUp?: string[];
  /** Members of the options of `records`, such as `encoding: "utf-8"`. */
  options?: string[];
}

/** The method of a selector that converts to each type. */
const CONVERSIONS = { integer: "int", decimal: "number", boolean: "boolean", timestamp: "date" } as const;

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

/** A module that exports the selector. With `program`, it prints the records of a source when it is run. */
export function selectorCode(path: string, fields: readonly Field[], program?: Program): string {
  const used = new Set(program ? ["records"] : []);
  const selector = elementCode(path, fields, "", used);
  const stem = camelCase(/[A-Za-z][\w.-]*$/.exec(path)?.[0] ?? "record");
  const name = `${stem.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase())}Selector`;
  const imports = [...(program ? programImports(program) : []), importCode("xmlsift", [...used])];
  const lines = [...imports, "", `export const ${name} = ${selector};`, ...(program ? programCode(program, name) : [])];
  return `${lines.join("\n")}\n`;
}

function importCode(from: string, names: string[]): string {
  return `import { ${names.sort().join(", ")} } from ${literal(from)};`;
}

function programImports({ imports = {} }: Program): string[] {
  const all = { ...imports, "node:fs": [...(imports["node:fs"] ?? []), "existsSync", "realpathSync"] };
  const isBuiltIn = (from: string): number => Number(from.startsWith("node:"));
  return Object.entries(all)
    .sort(([a], [b]) => isBuiltIn(b) - isBuiltIn(a) || (a < b ? -1 : 1))
    .map(([from, names]) => importCode(from, names));
}

function programCode({ source, setUp = [], options = [] }: Program, selector: string): string[] {
  const third = options.length > 0 ? `, { ${options.join(", ")} }` : "";
  const loop = [
    `for await (const record of records(${source}, ${selector}${third})) {`,
    "  console.log(JSON.stringify(record));",
    "}",
  ];
  // Node 20 has no `import.meta.main`.
  return [
    "",
    "// Print the records when this file is run, and not when it is imported.",
    'if (existsSync(process.argv[1] ?? "") && realpathSync(process.argv[1]) === import.meta.filename) {',
    ...[...setUp, ...loop].map((line) => line && `  ${line}`),
    "}",
  ];
}

function buildField({ kind, type, path, fields, many, optional }: Field): AnySelector {
  let selector: Selector<unknown>;
  if (kind === "element") selector = buildSelector(path, fields);
  else {
    const value = kind === "attr" ? attr(path) : text(path, { own: kind === "ownText" });
    selector = type === "text" ? value : value[CONVERSIONS[type]]();
  }
  return many ? selector.many() : optional ? selector.optional() : selector;
}

function elementCode(path: string, fields: readonly Field[], indent: string, used: Set<string>): string {
  used.add("element");
  const inner = `${indent}  `;
  const members = fields.map((field) => `${inner}${keyCode(field.key)}: ${fieldCode(field, inner, used)},\n`);
  return `element(${literal(path)}, {\n${members.join("")}${indent}})`;
}

function fieldCode({ kind, type, path, fields, many, optional }: Field, indent: string, used: Set<string>): string {
  const conversion = type === "text" ? "" : `.${CONVERSIONS[type]}()`;
  const method = conversion + (many ? ".many()" : optional ? ".optional()" : "");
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
