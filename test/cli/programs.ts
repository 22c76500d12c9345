// Compiles and runs the programs that `inspect --code` prints.
import { join } from "node:path";
import { transformSync } from "esbuild";
import type { SourceFile } from "typescript";
import { type Folder, type Result, ROOT, resultOf } from "./support.ts";

/** The strict compiler's complaints about these files. */
export async function typeErrors(folder: Folder, names: string[]): Promise<string[]> {
  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const paths = { xmlsift: ["./src/index.ts"], "xmlsift/*": ["./src/*/index.ts"] };
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, paths, baseUrl: "." }, ROOT);
  const files = names.map((name) => join(folder.path, name));
  const program = ts.createProgram(files, options);
  return files
    .map((file) => program.getSourceFile(file) as SourceFile)
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
}

export function runProgram(folder: Folder, name: string, stdin = ""): Promise<Result> {
  folder.write(`${name}.mjs`, transformSync(folder.read(name), { loader: "ts" }).code);
  const child = folder.spawn(process.execPath, [`${name}.mjs`]);
  child.stdin.end(stdin);
  return resultOf(child);
}
