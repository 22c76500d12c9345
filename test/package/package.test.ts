import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import * as xmlsift from "xmlsift";
import { examplesIn } from "../docs/examples.ts";
import { type Bundle, bundle } from "./bundle.ts";
import { install, manifest, PEERS, pack, ROOT, run } from "./support.ts";

// docs/runtimes.md gives the size. A change that needs more room should say why.
const MOST_GZIPPED_BYTES = 57_500;

const EXAMPLE = examplesIn("README.md", readFileSync(join(ROOT, "README.md"), "utf8"))[0].code;

const entries = Object.keys(manifest.exports)
  .filter((subpath) => !subpath.endsWith(".json"))
  .map((subpath) => `xmlsift${subpath.slice(1)}`);
const peers = Object.keys(manifest.peerDependencies);

const tool = (name: string, ...args: string[]): Promise<string> =>
  run(ROOT, join(ROOT, "node_modules/.bin", name), args);

let tarball: string;
beforeAll(async () => {
  tarball = await pack();
});

test("publint has nothing to say", async () => {
  expect(await tool("publint", "run", tarball, "--strict")).toContain("All good");
});

test("are-the-types-wrong finds no problem", async () => {
  const attw = (...args: string[]) => tool("attw", tarball, "--no-definitely-typed", ...args);
  expect(await attw("--exclude-entrypoints", "xsd")).toContain("No problems found");
  // xmlsift/xsd has no CommonJS form.
  expect(await attw("--entrypoints", "xsd", "--profile", "esm-only")).toContain("xmlsift/xsd");
});

describe.each([
  ["the tarball", async () => tarball],
  ["a git URL", async () => `git+${pathToFileURL(ROOT)}#${(await run(ROOT, "git", ["rev-parse", "HEAD"])).trim()}`],
])("installed from %s", (_, spec) => {
  let project: string;
  beforeAll(async () => {
    project = await install(await spec());
    cpSync(join(ROOT, "docs/example"), project, { recursive: true });
  });

  test("it streams contacts into records", async () => {
    const printed = await run(project, process.execPath, ["contacts.mjs"]);
    expect(printed.match(/first: '.*?'/g)).toEqual(["first: 'Sales'", "first: 'Réception'", "first: 'Support'"]);
    expect(printed).toContain("{ type: 'home', city: 'Lakeside', zip: '00120' }");
  });

  test("its command runs", async () => {
    const args = ["select", "contact", "contacts.xml", "-f", "id=@id"];
    const printed = await run(project, join(project, "node_modules/.bin/xmlsift"), args);
    expect(printed).toBe('{"id":"1"}\n{"id":"2"}\n{"id":"3"}\n');
  });

  test("it brings no optional peer", () => {
    expect(peers.filter((name) => existsSync(join(project, "node_modules", name)))).toEqual([]);
  });
});

describe("installed with its optional peers", () => {
  let project: string;
  beforeAll(async () => {
    project = await install(tarball, ...PEERS);
  });

  // libxml2-wasm has a top-level await, which require() refuses.
  test.each(entries.filter((entry) => entry !== "xmlsift/xsd"))(
    "require() and import give the same %s",
    async (entry) => {
      const code = `const required = require("${entry}");
      import("${entry}").then((imported) => console.log(required === imported));`;
      expect(await run(project, process.execPath, ["--input-type=commonjs", "-e", code])).toBe("true\n");
    },
  );

  test("where Node cannot require() an ES module, each entry has a CommonJS form with the same exports", async () => {
    const code = `for (const entry of ${JSON.stringify(entries.filter((entry) => entry !== "xmlsift/xsd"))}) {
      console.log(entry, Object.keys(require(entry)).sort());
    }
    console.log(require.resolve("xmlsift").split(".").at(-1));`;
    const exportsWith = (...flags: string[]) => run(project, process.execPath, [...flags, "-e", code]);
    const asModules = await exportsWith();
    expect(asModules).toMatch(/'XmlParseStream'.*\njs\n$/s);
    expect(await exportsWith("--no-experimental-require-module")).toBe(asModules.replace(/js\n$/, "cjs\n"));
  });

  test("a bundle that both requires and imports the library holds one copy", () => {
    const { code } = bundle(project, 'export * from "xmlsift"; export const required = require("xmlsift");');
    expect(code.match(/xmlsift\.tokenize/g)).toHaveLength(1);
  });

  test("import loads xmlsift/xsd", async () => {
    const code = 'import("xmlsift/xsd").then(({ xsd }) => console.log(typeof xsd));';
    expect(await run(project, process.execPath, ["-e", code])).toBe("function\n");
  });

  test("its types infer records, in ES modules and in CommonJS", async () => {
    const code = `${entries.map((entry) => `import "${entry}";`).join("\n")}
      import { attr, element, recordsSync } from "xmlsift";
      const [record] = recordsSync("<a id='1'/>", element("a", { id: attr("id").int() }));
      export const right: number = record.id;
      // @ts-expect-error
      export const wrong: string = record.id;`;
    const files = ["types.mts", "types.cts"];
    for (const file of files) writeFileSync(join(project, file), code);
    const args = ["--strict", "--noEmit", "--module", "nodenext", ...files];
    expect(await run(project, join(ROOT, "node_modules/.bin/tsc"), args)).toBe("");
  });

  const writerAndEditor = ({ sources }: Bundle): string[] =>
    [...sources.keys()].filter((source) => /^src\/(write|edit)\//.test(source));

  describe("a bundle of the README's first example", () => {
    let bundled: Bundle;
    beforeAll(() => {
      bundled = bundle(project, EXAMPLE);
    });

    test("holds no dependency", () => {
      expect(bundled.packages).toEqual(["xmlsift"]);
    });

    test("holds none of the writer or the editor", () => {
      expect(writerAndEditor(bundled)).toEqual([]);
      expect(writerAndEditor(bundle(project, 'export { XmlEditStream } from "xmlsift";'))).not.toEqual([]);
    });

    test("holds no export that it does not import, but for the error classes", () => {
      // If the bundle has a function already, then exporting it adds only the statement that does so.
      const isHeld = (name: string): boolean => {
        const { minified } = bundle(project, `${EXAMPLE}\nexport { ${name} } from "xmlsift";`);
        return minified - bundled.minified <= `export{abc as ${name}};`.length + 8;
      };
      const imported = /import \{(.*?)\} from "xmlsift"/s.exec(EXAMPLE)?.[1].match(/\w+/g) as string[];
      const others = Object.keys(xmlsift).filter((name) => !imported.includes(name));
      expect(others.filter(isHeld)).toEqual(others.filter((name) => name.endsWith("Error")));
    });

    // A bundler drops an unused source file whole. In dist/, where files are joined, a statement at a file's top level
    // that may have an effect stays in every bundle. `/* @__PURE__ */` marks a call that has none.
    test("holds nothing from a source file that it does not use", () => {
      const used = bundle(ROOT, EXAMPLE, { alias: { xmlsift: "./src/index.ts" } }).files;
      expect(used).toContain("src/select/selectors.ts");
      expect([...bundled.sources.keys()].filter((source) => source && !used.includes(source))).toEqual([]);
    });

    test(`is at most ${MOST_GZIPPED_BYTES} bytes gzipped`, () => {
      const largest = [...bundled.sources].sort(([, a], [, b]) => b - a).map(([source, size]) => `${size} ${source}`);
      console.log(`The README's first example: ${bundled.minified} bytes minified, ${bundled.gzipped} gzipped`);
      expect(bundled.gzipped, `Minified, it holds:\n${largest.join("\n")}\n`).toBeLessThanOrEqual(MOST_GZIPPED_BYTES);
    });
  });

  test("a bundle of each entry holds only that entry's dependencies", () => {
    const bundles = entries.map((entry) => ({
      entry,
      ...bundle(project, `export * from "${entry}";`, { external: ["node:*", ...peers] }),
    }));
    const sizes = bundles.map(({ entry, minified, gzipped }) => `${entry}: ${minified} minified, ${gzipped} gzipped`);
    console.log(`Bytes of each whole entry, with its dependencies but for optional peers:\n${sizes.join("\n")}`);
    const packages = Object.fromEntries(bundles.map(({ entry, packages }) => [entry, packages.sort()]));
    expect(packages).toMatchObject({
      xmlsift: ["xmlsift"],
      "xmlsift/node": ["xmlsift"],
      "xmlsift/lenient": expect.arrayContaining(["htmlparser2"]),
      "xmlsift/polyfill": ["web-streams-polyfill", "xmlsift"],
    });
  });

  test("a bundler keeps the polyfill, which has none of the library", () => {
    expect([...bundle(project, 'import "xmlsift/polyfill";').sources.keys()]).toContain("src/polyfill/index.ts");
    const built = readFileSync(join(project, "node_modules/xmlsift/dist/polyfill.js"), "utf8");
    expect(built.match(/(?<=^import .*")[^"]+(?=";$)/gm)).toEqual(["web-streams-polyfill"]);
  });

  test("the main entry uses only the web platform", () => {
    expect(bundle(project, 'export * from "xmlsift";').code).not.toMatch(/["']node:|\beval\(|\bFunction\(/);
  });
});
