// Packs the library, and installs it as a user would: in a folder of its own, outside the checkout.
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** The optional peers, as `npm install` takes them. */
export const PEERS = Object.entries(manifest.peerDependencies).map(([name, range]) => `${name}@${range}`);

const folders: string[] = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder, which is removed after the file's tests. */
export function scratch(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "xmlsift-")));
  folders.push(folder);
  return folder;
}

/** Gives a command's standard output. If it fails, the error holds all that it printed. */
export function run(cwd: string, command: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<string> {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26, timeout: 540_000 };
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout) => {
      if (error) reject(new Error(`${error.message}\n${stdout}`));
      else resolve(stdout);
    });
  });
}

/** Builds the package, and gives its tarball's path. XMLSIFT_TARBALL names one that is built already. */
export async function pack(): Promise<string> {
  if (process.env.XMLSIFT_TARBALL) return process.env.XMLSIFT_TARBALL;
  const folder = scratch();
  await run(ROOT, "npm", ["pack", "--pack-destination", folder]);
  return join(folder, readdirSync(folder)[0]);
}

/** Gives the folder of a new project that has installed these packages. */
export async function install(...specs: string[]): Promise<string> {
  const project = scratch();
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(project, "npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", ...specs]);
  return project;
}
