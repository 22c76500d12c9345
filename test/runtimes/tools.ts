// The runtimes and the browser driver, which have this folder's package.json to themselves.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import type { Browser } from "playwright-core";
import { ROOT, run } from "../package/support.ts";

export type { Browser, Page } from "playwright-core";

const FOLDER = join(ROOT, "test/runtimes");

const CHROMIUM_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--disable-quic",
];

/** Installs what the lock file lists. It is quick where that has been done. */
export async function installTools(): Promise<void> {
  await run(FOLDER, "npm", ["install", "--no-save", "--no-audit", "--no-fund"]);
}

export function toolPath(path: string): string {
  return join(FOLDER, "node_modules", path);
}

export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = ["chromium", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error("These tests need chromium or google-chrome on the PATH");
  const { chromium } = createRequire(import.meta.url)("playwright-core") as typeof import("playwright-core");
  // Chromium refuses to run its sandbox as root, and Playwright then passes --no-sandbox.
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS, chromiumSandbox: process.getuid?.() !== 0 });
}
