// Type-checks and runs examples against the source, with one compiler and one process for all of them.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, transformSync } from "esbuild";
import ts from "typescript";
import { type Example, instrument, type Output } from "./examples.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export interface Verdict {
  /** What the compiler and the run complained of. */
  errors: string[];
  /** From the calls that say what they print. */
  printed: Output;
  expected: Output;
}

/** Each example runs in a folder of its own, which starts as a copy of docs/example. */
export async function check(examples: Example[]): Promise<Verdict[]> {
  const project = mkdtempSync(join(tmpdir(), "xmlsift-docs-"));
  try {
    makePackage(project);
    const folders = examples.map((_, n) => join(project, String(n)));
    const verdicts = examples.map((example, n) => prepare(example, folders[n]));
    const running = new Promise<Error | null>((done) => {
      execFile(process.execPath, [join(ROOT, "test/docs/runner.mjs"), ...folders], { timeout: 240_000 }, done);
    });
    const typeErrors = typeCheck(examples, folders);
    const crash = await running;
    return verdicts.map((verdict, n) => {
      const file = join(folders[n], "outcome.json");
      const { printed, errors } = existsSync(file)
        ? JSON.parse(readFileSync(file, "utf8"))
        : { printed: {}, errors: [`This example or an earlier one never ended, or ended the process: ${crash}`] };
      for (const line of Object.keys(verdict.expected)) verdict.printed[Number(line)] = printed[line] ?? [];
      verdict.errors.push(...typeErrors[n], ...errors);
      return verdict;
    });
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}

/** Makes the folder a package named xmlsift, built from the source, so that the examples in it import that. */
function makePackage(project: string): void {
  const subpaths = Object.keys(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).exports);
  const entries = subpaths.filter((subpath) => !subpath.endsWith(".json"));
  buildSync({
    entryPoints: entries.map((subpath) => join(ROOT, "src", subpath, "index.ts")),
    outdir: join(project, "lib"),
    bundle: true,
    splitting: true,
    format: "esm",
    packages: "external",
  });
  const exports = Object.fromEntries(entries.map((subpath) => [subpath, `./lib${subpath.slice(1)}/index.js`]));
  writeFileSync(join(project, "package.json"), JSON.stringify({ name: "xmlsift", type: "module", exports }));
  symlinkSync(join(ROOT, "node_modules"), join(project, "node_modules"), "junction");
}

function prepare(example: Example, folder: string): Verdict {
  cpSync(join(ROOT, "docs/example"), folder, { recursive: true, filter: (path) => basename(path) !== "node_modules" });
  writeFileSync(join(folder, "example.ts"), example.code);
  const { code, expected } = instrument(example.code);
  try {
    writeFileSync(join(folder, "example.js"), transformSync(code, { loader: "ts", target: "node20" }).code);
    return { errors: [], printed: {}, expected };
  } catch (error) {
    return { errors: [String(error)], printed: {}, expected };
  }
}

function typeCheck(examples: Example[], folders: string[]): string[][] {
  const { compilerOptions } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile).config;
  const files = folders.map((folder) => join(folder, "example.ts"));
  const program = ts.createProgram(files, {
    ...ts.convertCompilerOptionsFromJson(compilerOptions, ROOT).options,
    noUnusedLocals: false,
    noUnusedParameters: false,
    typeRoots: [join(ROOT, "node_modules/@types")],
    paths: { xmlsift: [join(ROOT, "src/index.ts")], "xmlsift/*": [join(ROOT, "src/*/index.ts")] },
  });
  return examples.map(({ file, line }, n) => {
    const source = program.getSourceFile(files[n]) as ts.SourceFile;
    const diagnostics = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
    return diagnostics.map(({ start = 0, code, messageText }) => {
      const at = line + 1 + source.getLineAndCharacterOfPosition(start).line;
      return `${file}:${at}: TS${code}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
    });
  });
}
