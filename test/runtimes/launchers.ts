// How each runtime is made to run the suite. An unhandled rejection fails the launch in all of them.
import { type ChildProcess, spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { buildSync } from "esbuild";
import { run } from "../package/support.ts";
import type { Server } from "./server.ts";
import type { Report } from "./suite/index.ts";
import { launchChromium, toolPath } from "./tools.ts";

/** `project` has the package installed, and the suite as suite.js. */
export type Launcher = (project: string, server: Server) => Promise<Report>;

/** The code, with the suite and the installed package bundled in. */
function bundle(project: string, contents: string): string {
  const stdin = { contents: `import { runSuite } from "./suite.js";\n${contents}`, resolveDir: project };
  return buildSync({ stdin, bundle: true, format: "esm", minify: true, write: false }).outputFiles[0].text;
}

/** A runtime that loads the package from node_modules by itself. */
export function commandLine(tool: string, ...args: string[]): Launcher {
  return async (project, { origin }) => {
    const main = `import { runSuite } from "./suite.js";\nconsole.log(JSON.stringify(await runSuite("${origin}")));`;
    writeFileSync(join(project, "main.js"), main);
    const offline = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
    return JSON.parse(await run(project, tool, [...args, "main.js"], offline));
  };
}

const WORKER = `
const unhandled = [];
addEventListener("unhandledrejection", (event) => unhandled.push(String(event.reason)));
export default {
  async fetch(request) {
    const report = await runSuite(await request.text());
    return Response.json({ report, unhandled });
  },
};`;

/** All of the worker's fetches go to the test's server. */
const workerConfig = (host: string): string => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "suite", worker = (
      modules = [(name = "worker.js", esModule = embed "worker.js")],
      compatibilityDate = "2026-06-01",
      globalOutbound = "server",
    )),
    (name = "server", external = (address = "${host}", http = ())),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "suite")],
);`;

async function listeningPort(child: ChildProcess): Promise<number> {
  for await (const line of createInterface(child.stdio[3] as Readable)) {
    const message = JSON.parse(line);
    if (message.event === "listen") return message.port;
  }
  throw new Error("workerd ended before it listened");
}

export const workerd: Launcher = async (project, { origin }) => {
  writeFileSync(join(project, "worker.js"), bundle(project, WORKER));
  writeFileSync(join(project, "worker.capnp"), workerConfig(new URL(origin).host));
  const child = spawn(toolPath(".bin/workerd"), ["serve", "--control-fd=3", "worker.capnp"], {
    cwd: project,
    stdio: ["ignore", "inherit", "inherit", "pipe"],
  });
  try {
    const response = await fetch(`http://127.0.0.1:${await listeningPort(child)}`, { method: "POST", body: origin });
    const { report, unhandled } = await response.json();
    if (unhandled.length > 0) throw new Error(`Unhandled: ${unhandled.join("\n")}`);
    return report;
  } finally {
    child.kill("SIGKILL");
  }
};

/** The page starts the suite itself, since code that the driver evaluates is exempt from the page's policy. */
export function chromium(headers: Record<string, string> = {}): Launcher {
  return async (project, { origin, files }) => {
    const script = bundle(project, "globalThis.report = runSuite(location.origin).then(JSON.stringify);");
    files.set("/suite.js", { type: "text/javascript", body: script });
    files.set("/", {
      type: "text/html",
      body: '<!doctype html><script type="module" src="suite.js"></script>',
      headers,
    });
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      const unhandled: Error[] = [];
      page.on("pageerror", (error) => unhandled.push(error));
      await page.goto(origin, { timeout: 0 });
      const report = await page.evaluate<string>("globalThis.report");
      if (unhandled.length > 0) throw new Error(`Unhandled: ${unhandled.join("\n")}`);
      return JSON.parse(report);
    } finally {
      await browser.close();
    }
  };
}
