import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

// The order is the one in the manual's table, so that the page stays true.
const layers = Array.from(read("docs/architecture.md").matchAll(/^\| `src\/(\w+)` /gm), ([, folder]) => folder);

const files = readdirSync(new URL("../src", import.meta.url), { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll(sep, "/"))
  .filter((file) => file.endsWith(".ts") && file.includes("/"));

const folderOf = (file) => file.split("/")[0];

const importsOf = (file) =>
  ts
    .preProcessFile(read(`src/${file}`))
    .importedFiles.map(({ fileName }) => fileName)
    .filter((name) => name.startsWith(".") && !name.endsWith(".json"))
    .map((name) => posix.join(posix.dirname(file), name));

test("docs/architecture.md lists every folder of the source", () => {
  expect([...layers].sort()).toEqual([...new Set(files.map(folderOf))].sort());
});

test("a folder imports only from itself and from those listed before it", () => {
  const rank = (file) => (file.includes("/") ? layers.indexOf(folderOf(file)) : layers.length);
  const imports = files.flatMap((file) => importsOf(file).map((target) => ({ file, target })));
  expect(imports).toContainEqual({ file: "scan/tokens.ts", target: "common/errors.ts" });
  expect(imports.filter(({ file, target }) => rank(target) > rank(file))).toEqual([]);
});

/** One circle for each import that leads back to a file on the way to it. Imports of types count too. */
function circlesIn(graph) {
  const circles = [];
  const finished = new Set();
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(" → "));
    else if (!finished.has(file)) {
      for (const target of new Set(graph[file])) visit(target, [...way, file]);
      finished.add(file);
    }
  };
  for (const file of Object.keys(graph)) visit(file, []);
  return circles;
}

test("no files import each other in a circle", () => {
  expect(circlesIn({ a: ["b", "d"], b: ["c", "d"], c: ["a"], d: [] })).toEqual(["a → b → c → a"]);
  expect(circlesIn(Object.fromEntries(files.map((file) => [file, importsOf(file)])))).toEqual([]);
});
