// Finds the examples in the documentation, and what each says that it prints.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

export interface Example {
  file: string;
  /** The line of the opening fence, so that line N of the code is this plus N. */
  line: number;
  code: string;
}

/** The `ts` blocks of a Markdown page, or of the doc comments in a source file. */
export function examplesIn(file: string, text: string): Example[] {
  const lines = text.split(/\r?\n/);
  const examples: Example[] = [];
  for (let at = 0; at < lines.length; at++) {
    const margin = /^([ *>]*)```(?:ts|typescript)\b/.exec(lines[at])?.[1];
    if (margin === undefined) continue;
    const rest = lines.slice(at + 1).map((line) => line.slice(margin.length));
    const length = rest.indexOf("```");
    if (length < 0) throw new Error(`The example at ${file}:${at + 1} is not closed`);
    examples.push({ file, line: at + 1, code: rest.slice(0, length).join("\n") });
    at += length;
  }
  return examples;
}

export function allExamples(root: string): Example[] {
  const list = (folder: string, ending: string, recursive: boolean): string[] =>
    readdirSync(join(root, folder), { recursive, encoding: "utf8" })
      .filter((name) => name.endsWith(ending))
      .map((name) => join(folder, name));
  const files = [...list(".", ".md", false), ...list("docs", ".md", false), ...list("src", ".ts", true)];
  return files.flatMap((file) => examplesIn(file, readFileSync(join(root, file), "utf8")));
}

/** Lines of output, by the line of the code that has the `console.log`. */
export type Output = Record<number, string[]>;

/**
 * Has each `console.log` call `logAt(line)` in its place, and reads what it should print from the comments after it.
 * One that has no such comment may print anything.
 */
export function instrument(code: string): { code: string; expected: Output } {
  const source = ts.createSourceFile("example.ts", code, ts.ScriptTarget.Latest);
  const expected: Output = {};
  let instrumented = "";
  let copied = 0;
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) && node.expression.getText(source) === "console.log") {
      const start = node.getStart(source);
      const line = source.getLineAndCharacterOfPosition(start).line + 1;
      instrumented += `${code.slice(copied, start)}logAt(${line})`;
      copied = node.expression.end;
      const comments = commentsAtStart(code.slice(node.end));
      if (comments.length > 0) expected[line] = comments;
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return { code: instrumented + code.slice(copied), expected };
}

/** The run of line comments that comes after nothing but closing punctuation, and no blank line. */
function commentsAtStart(code: string): string[] {
  const run = /^(?:[ ;,)\]}]|\n(?!\n))*((?: *\/\/.*\n?)+)/.exec(code)?.[1] ?? "";
  return Array.from(run.matchAll(/\/\/ ?(.*)/g), ([, text]) => text.trimEnd());
}
