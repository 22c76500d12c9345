// Tries the packed package with the tools that its users have. project/ is such a user's project.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { PEERS, pack, ROOT, run, scratch } from "../package/support.ts";
import { NEWEST_NODE, nodeBinary } from "../runtimes/node-versions.mjs";
import { installTools, launchChromium } from "../runtimes/tools.ts";

const project = scratch();
const inProject = (...path: string[]) => join(project, ...path);
const read = (...path: string[]) => readFileSync(join(...path), "utf8");

beforeAll(async () => {
  cpSync(join(ROOT, "test/toolchains/project"), project, { recursive: true });
  const flags = ["--no-save", "--no-audit", "--no-fund", "--prefer-offline", "--ignore-scripts"];
  await Promise.all([run(project, "npm", ["install", ...flags, await pack(), ...PEERS]), installTools()]);
  for (const name of ["portable", "node"]) {
    for (const ending of ["mts", "cts"])
      copyFileSync(inProject("types", `${name}.ts`), inProject("types", `${name}.${ending}`));
  }
});

describe("Jest", () => {
  async function passedTests(node: string, ...args: string[]): Promise<number> {
    return JSON.parse(await run(project, node, ["node_modules/jest/bin/jest.js", "--json", ...args])).numPassedTests;
  }

  test.each([
    ["this Node", process.execPath],
    ["Node 24", nodeBinary(NEWEST_NODE)],
  ])("with its default set-up, on %s", async (_, node) => {
    expect(await passedTests(node, "library")).toBe(15);
  });

  test("with ts-jest", async () => {
    expect(await passedTests(process.execPath, "typed", "--preset", "ts-jest")).toBe(1);
  });

  test("in jsdom, with the environment that the manual gives", async () => {
    expect(read(ROOT, "docs/runtimes.md")).toContain(read(project, "jest/jsdom-environment.js"));
    expect(await passedTests(process.execPath, "library", "--env", "./jest/jsdom-environment.js")).toBe(14);
  });
});

describe("TypeScript, with no skipLibCheck", () => {
  const NO_DOM = "es2022";
  const DOM = "es2022,dom,dom.asynciterable";

  /** The compiler's errors. `nodeTypes` names the package that stands for @types/node, if any does. */
  function compile(compiler: string, nodeTypes: string | undefined, ...args: string[]): Promise<string> {
    const roots = scratch();
    if (nodeTypes) symlinkSync(inProject("node_modules", nodeTypes), join(roots, "node"), "junction");
    const types = ["--typeRoots", roots, ...(nodeTypes ? ["--types", "node"] : [])];
    const flags = ["--strict", "--target", "es2022", "--declaration", "--outDir", "out", ...types, ...args];
    return run(inProject("types"), process.execPath, [inProject("node_modules", compiler, "bin/tsc"), ...flags]);
  }

  test.each(
    [
      ["typescript", "types-node-20"],
      ["typescript-latest", "@types/node"],
      ["typescript-latest", "types-node-latest"],
    ].flatMap((tools) => [NO_DOM, DOM].map((lib) => [...tools, lib])),
  )("%s with %s and lib %s compiles ES modules and CommonJS under node16", async (compiler, nodeTypes, lib) => {
    const files = ["portable.mts", "portable.cts", "node.mts", "node.cts", "mixed.mts"];
    expect(await compile(compiler, nodeTypes, "--lib", lib, "--module", "node16", ...files)).toBe("");
    for (const file of ["out/node.mjs", "out/node.cjs"]) {
      expect(await run(inProject("types"), process.execPath, [file])).toBe("1\n7\n7\n7\ndone\n");
    }
  });

  test.each([
    ["esnext", "bundler"],
    ["commonjs", "node10"],
  ])("a project without Node's types compiles as %s, with %s resolution", async (module, resolution) => {
    const flags = ["--lib", DOM, "--module", module, "--moduleResolution", resolution];
    expect(await compile("typescript", undefined, ...flags, "portable.ts")).toBe("");
  });
});

test("the manual gives the configuration that Vite is tried with", () => {
  expect(read(ROOT, "docs/runtimes.md")).toContain(read(project, "vite/worker/vite.config.mjs"));
});

// page/ has no configuration.
test.each(
  [
    ["vite", "page"],
    ["vite", "worker"],
    ["vite-6", "worker"],
  ].flatMap((setUp) => ["dev", "build"].map((mode) => [...setUp, mode])),
)("%s runs xmlsift/xsd and the other entries in a %s, with %s", async (...args) => {
  const vite = spawn(process.execPath, ["vite/run.mjs", ...args], {
    cwd: project,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void vite.kill());
  const ended = once(vite, "exit").then(() => Promise.reject(new Error("Vite ended before it listened")));
  const [address] = await Promise.race([once(vite.stdout, "data"), ended]);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const failed = new Promise<never>((_, reject) => page.on("pageerror", reject));
  await page.goto(String(address).trim(), { timeout: 0 });
  const shown = await Promise.race([page.textContent("output", { timeout: 120_000 }), failed]);
  expect(JSON.parse(shown as string)).toEqual({ found: [{ id: "1", next: "1!" }], errors: ["validation-failed"] });
});
