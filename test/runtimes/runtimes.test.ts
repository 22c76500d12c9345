import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { install, pack, ROOT, run } from "../package/support.ts";
import { chromium, commandLine, type Launcher, workerd } from "./launchers.ts";
import { NEWEST_NODE, nodeBinary, OLDEST_NODE } from "./node-versions.mjs";
import { type Server, serve } from "./server.ts";
import { cases, type Report } from "./suite/index.ts";
import { installTools, toolPath } from "./tools.ts";

const STRICT_POLICY = { "content-security-policy": "default-src 'none'; script-src 'self'; connect-src 'self'" };

const runtimes: [name: string, launch: Launcher, webAssembly: "compiled" | "refused"][] = [
  ["Node 20", commandLine(nodeBinary(OLDEST_NODE)), "compiled"],
  ["Node 24", commandLine(nodeBinary(NEWEST_NODE)), "compiled"],
  ["Deno", commandLine(toolPath(".bin/deno"), "run", "--allow-net=127.0.0.1"), "compiled"],
  ["Bun", commandLine(toolPath(".bin/bun"), "run", "--no-install"), "compiled"],
  ["workerd", workerd, "refused"],
  ["Chromium", chromium(), "compiled"],
  ["Chromium under a strict policy", chromium(STRICT_POLICY), "refused"],
];

let project: string;
let server: Server;

beforeAll(async () => {
  [project, server] = await Promise.all([pack().then(install), serve(), installTools()]);
  const entryPoints = [join(ROOT, "test/runtimes/suite/index.ts")];
  buildSync({ entryPoints, bundle: true, external: ["xmlsift"], format: "esm", outfile: join(project, "suite.js") });
});
afterAll(() => server?.close());

describe.each(runtimes)("%s", (_, launch, webAssembly) => {
  let report: Report;
  beforeAll(async () => {
    report = await launch(project, server);
  });

  test.each(Object.keys(cases))("%s", (name) => {
    expect(report.outcomes[name]).toEqual(cases[name].expected);
  });

  test(`asks once for WebAssembly, which is ${webAssembly}`, () => {
    expect(report.compiles).toEqual([webAssembly]);
  });
});

test("require() loads the package on Node 20.19, the oldest that it supports", async () => {
  const code = `const { recordsSync, text } = require("xmlsift");
    console.log(process.version, ...recordsSync("<a>hi</a>", text("a")))`;
  const printed = await run(project, nodeBinary(OLDEST_NODE), ["--input-type=commonjs", "-e", code]);
  expect(printed).toBe(`v${OLDEST_NODE} hi\n`);
});

// A long run sets flags of V8, which would complain of any that it does not know.
describe.each([
  ["Node 20", nodeBinary(OLDEST_NODE)],
  ["Node 24", nodeBinary(NEWEST_NODE)],
  ["Deno", toolPath(".bin/deno"), "run", "--allow-read", "--allow-write", "--allow-env", "--allow-sys"],
  ["Bun", toolPath(".bin/bun"), "run", "--no-install"],
])("the command on %s", (_, tool, ...toolArgs) => {
  const value = "x".repeat(100);
  const count = 400_000;

  function select(format: string): Buffer {
    const command = ["node_modules/xmlsift/dist/cli.js", "select", "i", "long.xml", "-f", "v", "--jobs", "2"];
    const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
    const output = join(project, `long.${format}`);
    const args = [...toolArgs, ...command, "--format", format, "-o", output];
    const { status, stdout, stderr } = spawnSync(tool, args, { cwd: project, env, encoding: "utf8" });
    expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: "", stderr: "" });
    return readFileSync(output);
  }

  test("makes a long run with threads, in silence", () => {
    writeFileSync(join(project, "long.xml"), `<r>${`<i><v>${value}</v></i>`.repeat(count)}</r>`);
    expect(select("ndjson").equals(Buffer.from(`{"v":"${value}"}\n`.repeat(count)))).toBe(true);
    expect(select("parquet").subarray(-4).toString()).toBe("PAR1");
  });
});
