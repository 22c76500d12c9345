// What the compiler says to the commonest mistakes. Each must be one error, which says what is wrong.
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";

const MISTAKES = [
  ['records("", element("a", { x: "title", y: text() }))', /^Type 'string' is not assignable to type 'AnySelector.*$/],
  ['element("a", { b: element("b", { x: "title" }) })', /^Type 'string' is not assignable to type 'AnySelector.*$/],
  ['text("a").int().trim()', /^.*This method takes text, so put it before any other conversion/],
  ['records("", text("a").many())', /^.*type 'SelectorWithoutMany<.*\.many\(\) is for fields/s],
  ['recordsSync("", element("a", {}).many())', /\.many\(\) is for fields/],
  ['select(text("a").many().int())', /\.many\(\) is for fields/],
  ['new ReadableStream<XmlEvent>().pipeThrough(text("a").many())', /\.many\(\) is for fields/],
];

const errorsByLine = MISTAKES.map(() => []);

beforeAll(() => {
  const path = fileURLToPath(new URL("mistakes.ts", import.meta.url)).replaceAll("\\", "/");
  const imports = [
    'import type { XmlEvent } from "../../src/common/event-types.ts";',
    'import { element, text } from "../../src/select/selectors.ts";',
    'import { records, recordsSync, select } from "../../src/select/records.ts";',
  ];
  const options = {
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) =>
    name === path ? [...MISTAKES.map(([code]) => code), ...imports].join("\n") : ts.sys.readFile(name);
  const program = ts.createProgram([path], options, host);
  for (const { file, start, messageText } of program.getSemanticDiagnostics(program.getSourceFile(path))) {
    errorsByLine[file.getLineAndCharacterOfPosition(start).line].push(
      ts.flattenDiagnosticMessageText(messageText, "\n"),
    );
  }
}, 60_000);

test.each(MISTAKES.map(([code, message], line) => ({ code, message, line })))("$code", ({ message, line }) => {
  expect(errorsByLine[line]).toEqual([expect.stringMatching(message)]);
});
