import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { progressLine } from "../../src/cli/progress.ts";
import { CONTACTS, commandPath, Folder, resultOf, run, serve, success, useCommand } from "./support.ts";

useCommand();

describe("usage", () => {
  test.each([
    "",
    "selct i",
    "select a[",
    "select i -f a=b -f a=c",
    "select i/@k -f a=b",
    "select i --format yaml",
    "select i --limit x",
    "check --encoding klingon",
    "split i -n 0",
    "diff i -k @id - -",
  ])("%j is wrong, and gets no stack trace", async (line) => {
    const { status, out, err } = await run(line, "<i/>");
    expect({ status, out }).toEqual({ status: 2, out: "" });
    expect(err).toMatch(/^(xmlsift|Usage): /);
    expect(err).not.toMatch(/^\s+at /m);
  });

  test("--help has examples", async () => {
    expect(await run("--help")).toEqual(success(expect.stringMatching(/Examples:\n {2}xmlsift /)));
  });

  test.each(["inspect", "select", "check", "format", "split", "merge", "diff"])("so has %s --help", (name) => {
    let help = "";
    const command = createProgram().commands.find((one) => one.name() === name);
    command?.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toContain(`Examples:\n  xmlsift ${name} `);
  });
});

test.each(["select i", "format"])("a closed pipe ends %s quietly, though its input goes on", async (line) => {
  const child = new Folder().start(line);
  const result = resultOf(child);
  function* endless() {
    yield "<r>";
    while (true) yield "<i>1</i>".repeat(1000);
  }
  Readable.from(endless()).pipe(child.stdin);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await result).toMatchObject({ status: 0, err: "" });
});

describe("-o", () => {
  test("replaces the file behind a link, and keeps its mode", async () => {
    const folder = new Folder({ real: "old" });
    const [real, link] = [join(folder.path, "real"), join(folder.path, "link")];
    chmodSync(real, 0o600);
    symlinkSync(real, link);
    expect(await folder.run("select i -o link", "<i>1</i>")).toEqual(success(""));
    expect(folder.read("real")).toBe('"1"\n');
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o600]);
    expect(folder.list()).toEqual(["link", "real"]);
  });

  test.each(["select i", "format", "inspect", "merge -"])("leaves the file as it was when %s fails", async (line) => {
    const folder = new Folder({ out: "old" });
    expect((await folder.run(`${line} -o out`, "<r><i>1</i><i>")).status).toBe(1);
    expect([folder.read("out"), folder.list()]).toEqual(["old", ["out"]]);
  });

  test("leaves the file as it was on an interrupt", async () => {
    const folder = new Folder({ out: "old" });
    const child = folder.start("select i -o out");
    child.stdin.write("<r><i>1</i>");
    await expect.poll(() => folder.list(), { timeout: 30_000 }).toHaveLength(2);
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([null, "SIGINT"]);
    expect([folder.read("out"), folder.list()]).toEqual(["old", ["out"]]);
  });

  test("packs a .gz", async () => {
    const folder = new Folder();
    await folder.run("select i -o out.gz", "<i>1</i>");
    expect(gunzipSync(readFileSync(join(folder.path, "out.gz"))).toString()).toBe('"1"\n');
  });

  test("refuses to replace the input", async () => {
    const folder = new Folder({ "a.xml": CONTACTS });
    expect((await folder.run("select contact a.xml -o ./a.xml")).status).toBe(2);
    expect(folder.read("a.xml")).toBe(CONTACTS);
  });
});

describe("progress", () => {
  test("has the share, the rate and the time left, where the size is known", () => {
    expect(progressLine(50e6, 200e6, 25, 80)).toBe(
      "[######------------------] 25%  50.0 MB of 200.0 MB  2.0 MB/s  1m 15s left",
    );
    expect(progressLine(50e6, undefined, 25, 80)).toBe("50.0 MB  2.0 MB/s");
    expect(progressLine(50e6, 200e6, 25, 20)).toBe("25%  50.0 MB of 200");
  });

  // util-linux's `script` gives a command a terminal.
  test.runIf(spawnSync("script", ["--version"]).status === 0)("shows on a terminal, and only there", async () => {
    const length = 100_000;
    const left = new Map<ServerResponse, number>();
    const url = await serve((_, response) => {
      response.writeHead(200, { "content-length": length + "<r/>".length }).write("<r/>");
      left.set(response, length);
    });
    const drip = setInterval(() => {
      for (const [response, bytes] of left) {
        response.write(" ");
        left.set(response, bytes - 1);
      }
    }, 20);
    onTestFinished(() => clearInterval(drip));
    const folder = new Folder();
    // This run starts first, so it has had as long to show a bar as the other.
    const piped = resultOf(folder.start(`check ${url}`));
    await expect.poll(() => left.size, { timeout: 30_000 }).toBe(1);
    const line = `"${process.execPath}" "${commandPath()}" check ${url}`;
    const child = folder.spawn("script", ["-qec", line, "/dev/null"]);
    const terminal = resultOf(child);
    await once(child.stdout, "data");
    clearInterval(drip);
    for (const [response, bytes] of left) response.end(" ".repeat(bytes));
    const { status, out } = await terminal;
    expect(status).toBe(0);
    expect(out).toMatch(/% .* of 100\.0 kB .*B\/s .* left/);
    expect(out.endsWith("\r\x1b[K")).toBe(true);
    expect(await piped).toEqual(success(""));
  });
});
