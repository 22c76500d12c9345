// Runs the command as a user does: as a process, in a folder of its own.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { build } from "esbuild";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { buildCommand } from "../../src/cli/build.mjs";
import { FULL_SIZE } from "../support/size.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const CONTACTS = `<?xml version="1.0" encoding="UTF-8"?>
<book xmlns:x="urn:x">
  <title>Friends</title>
  <contact id="1"><name><first>Zoë</first></name><tag k="a"/><tag k="b"/></contact>
  <contact id="2"><name><first>Al, "Bo"</first></name><x:note>late</x:note></contact>
  <contact id="3"/>
</book>
`;

type Content = string | Uint8Array;

export interface Result {
  status: number | null;
  out: string;
  err: string;
}

/** The folder of the package that `useCommand` has built. */
let built = "";

/** Builds the command and the library from the sources, for the tests of one file. It takes a fraction of a second. */
export function useCommand(): void {
  beforeAll(async () => {
    built = mkdtempSync(join(tmpdir(), "xmlsift-command-"));
    symlinkSync(join(ROOT, "node_modules"), join(built, "node_modules"), "junction");
    writeFileSync(join(built, "package.json"), readFileSync(join(ROOT, "package.json")));
    await build({
      absWorkingDir: ROOT,
      entryPoints: {
        cli: "src/cli/main.ts",
        "cli-worker": "src/cli/jobs/worker.ts",
        index: "src/index.ts",
        lenient: "src/lenient/index.ts",
        node: "src/node/index.ts",
      },
      outdir: join(built, "dist"),
      bundle: true,
      splitting: true,
      format: "esm",
      target: "es2022",
      packages: "external",
    });
    // The command as it is published takes longer to build.
    if (FULL_SIZE) await buildCommand(join(built, "dist"));
  });
  afterAll(() => rmSync(built, { recursive: true }));
}

export function commandPath(): string {
  return join(built, "dist", "cli.js");
}

/** A working folder that lasts as long as the test. Programs in it can import `xmlsift` and its dependencies. */
export class Folder {
  readonly path = mkdtempSync(join(built, "work-"));

  constructor(files: Record<string, Content> = {}) {
    mkdirSync(`${this.path}.tmp`);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  write(name: string, content: Content): void {
    writeFileSync(join(this.path, name), content);
  }

  read(name: string): string {
    return readFileSync(join(this.path, name), "utf8");
  }

  list(name = "."): string[] {
    return readdirSync(join(this.path, name)).sort();
  }

  /** What the processes have left in their temporary folder. */
  leftovers(): string[] {
    return readdirSync(`${this.path}.tmp`);
  }

  spawn(program: string, args: string[]): ChildProcessWithoutNullStreams {
    // Node writes a warning to standard error where both FORCE_COLOR and NO_COLOR are set.
    const env = { ...process.env, TMPDIR: `${this.path}.tmp`, TERM: "xterm", FORCE_COLOR: undefined };
    const child = spawn(program, args, { cwd: this.path, env });
    // The command may stop reading before the end.
    child.stdin.on("error", () => {});
    onTestFinished(() => void child.kill());
    return child;
  }

  /** Starts `xmlsift`. A line is cut at its spaces. */
  start(line: string | string[]): ChildProcessWithoutNullStreams {
    const args = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
    return this.spawn(process.execPath, [commandPath(), ...args]);
  }

  run(line: string | string[], stdin: Content = ""): Promise<Result> {
    const child = this.start(line);
    child.stdin.end(stdin);
    return resultOf(child);
  }
}

export async function resultOf(child: ChildProcessWithoutNullStreams): Promise<Result> {
  const result = { out: "", err: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (result.out += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (result.err += text));
  const [status] = await once(child, "close");
  return { status, ...result };
}

/** Runs `xmlsift` on standard input. */
export function run(line: string | string[], stdin?: Content): Promise<Result> {
  return new Folder().run(line, stdin);
}

/** The result of a run that prints `out` and has nothing to say. */
export function success(out: string): Result {
  return { status: 0, out, err: "" };
}

export function lines(text: string): string[] {
  return text.split("\n").slice(0, -1);
}

/** The address of a loopback server that lasts as long as the test. */
export async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function zipOf(members: Record<string, string>, level = 6): Promise<Uint8Array> {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, level });
  for (const [name, text] of Object.entries(members)) {
    await writer.add(name, new Uint8ArrayReader(new TextEncoder().encode(text)));
  }
  return writer.close();
}
