// What the manual says of the package and of itself, beside its examples.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./check.ts";

const read = (file: string) => readFileSync(join(ROOT, file), "utf8");

test("the index names each entry's exports, and nothing else", () => {
  const subpaths = Object.keys(JSON.parse(read("package.json")).exports).filter((path) => !path.endsWith(".json"));
  const files = subpaths.map((subpath) => join(ROOT, "src", subpath, "index.ts"));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const exported = subpaths.map((subpath, n) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(files[n]) as ts.SourceFile) as ts.Symbol;
    return [
      `xmlsift${subpath.slice(1)}`,
      checker
        .getExportsOfModule(module)
        .map(({ name }) => name)
        .sort(),
    ];
  });
  const listed = read("docs/exports.md")
    .split("\n## ")
    .slice(1)
    .map((section) => {
      const firstCells = section.match(/^\| `[^|]*/gm)?.join() ?? "";
      return [section.split("`")[1], (firstCells.match(/\w+/g) ?? []).sort()];
    });
  expect(Object.fromEntries(listed)).toEqual(Object.fromEntries(exported));
});

const prose = (file: string) => read(file).replace(/^```[\s\S]*?^```/gm, "");
const anchors = (file: string) =>
  Array.from(prose(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("each link leads to a file and a heading, and the README links every page", () => {
  const pages = readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
  const broken = ["README.md", "bench/README.md", ...pages].flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});
