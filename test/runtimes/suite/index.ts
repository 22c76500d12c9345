// The one suite that every runtime runs. It uses only the web platform.
import "xmlsift/polyfill";
import { gzip } from "./gzip.ts";
import { reading } from "./reading.ts";
import { stopping } from "./stopping.ts";
import type { Cases } from "./support.ts";
import { writing } from "./writing.ts";

export const cases: Cases = { ...reading, ...gzip, ...stopping, ...writing };

export interface Report {
  /** What each case gave. */
  outcomes: Record<string, unknown>;
  /** What came of each of the library's attempts to compile WebAssembly. */
  compiles: ("compiled" | "refused")[];
}

/** Only so that a case that hangs is named, and the others still run. */
const PATIENCE_MS = 60_000;

export async function runSuite(origin: string): Promise<Report> {
  const report: Report = { outcomes: {}, compiles: [] };
  // Node compiles its own HTTP parser at the first fetch, which must not count.
  await (await fetch(`${origin}/contacts`)).text();
  WebAssembly.Module = new Proxy(WebAssembly.Module, {
    construct(Module, [bytes]) {
      const at = report.compiles.push("refused") - 1;
      const module = new Module(bytes);
      report.compiles[at] = "compiled";
      return module;
    },
  });
  for (const [name, { run }] of Object.entries(cases)) {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const hung = new Promise((resolve) => {
      timer = setTimeout(() => resolve("It never finished"), PATIENCE_MS);
    });
    report.outcomes[name] = await Promise.race([run(origin).catch((error) => `${error}\n${error?.stack}`), hung]);
    clearTimeout(timer);
  }
  return report;
}
