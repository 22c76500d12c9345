// Bundles code against the installed package, as an application's build would.
import { readFileSync } from "node:fs";
import { SourceMap, type SourceMapping } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type BuildOptions, buildSync } from "esbuild";

const INSTALLED = "node_modules/xmlsift/";

export interface Bundle {
  code: string;
  minified: number;
  gzipped: number;
  /** The files that it has code from. */
  files: string[];
  /** The names of the packages that it has code from. */
  packages: string[];
  /** How many of its characters come from each of the library's source files. */
  sources: Map<string, number>;
}

export function bundle(project: string, contents: string, options: BuildOptions = {}): Bundle {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, loader: "ts", resolveDir: project },
    absWorkingDir: project,
    outfile: "bundle.js",
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    external: ["node:*"],
    ...options,
    sourcemap: "external",
    metafile: true,
    write: false,
  });
  const [map, code] = [".map", ".js"].map((ending) => outputFiles.filter(({ path }) => path.endsWith(ending))[0]);
  const inputs = Object.keys(metafile.outputs["bundle.js"].inputs);
  return {
    code: code.text,
    minified: code.contents.length,
    gzipped: gzipSync(code.contents, { level: 9 }).length,
    files: inputs,
    packages: [...new Set(inputs.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []))],
    sources: countSources(project, code.text, new SourceMap(JSON.parse(map.text))),
  };
}

/** Traces each character to a source file: by dist/'s source maps, or else by the comment above each file's code. */
function countSources(project: string, code: string, map: SourceMap): Map<string, number> {
  const sourcesByLine = new Map<string, string[]>();
  const sourceAt = (file: string, line: number): string => {
    if (file.startsWith("src/")) return file;
    const sources = sourcesByLine.get(file) ?? sourceOfEachLine(readFileSync(join(project, INSTALLED, file), "utf8"));
    sourcesByLine.set(file, sources);
    return sources[line];
  };
  const counts = new Map<string, number>();
  for (const [line, text] of code.split("\n").entries()) {
    for (let column = 0; column < text.length; column++) {
      const { originalSource, originalLine } = map.findEntry(line, column) as SourceMapping;
      if (!originalSource?.startsWith(INSTALLED)) continue;
      const source = sourceAt(originalSource.slice(INSTALLED.length), originalLine);
      counts.set(source, (counts.get(source) ?? 0) + 1);
    }
  }
  return counts;
}

function sourceOfEachLine(built: string): string[] {
  let source = "";
  return built.split("\n").map((line) => {
    source = /^\/\/ (src\/\S+)$/.exec(line)?.[1] ?? source;
    return source;
  });
}
