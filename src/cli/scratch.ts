// Temporary folders, which are removed however the process ends, short of SIGKILL.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { clearStatus } from "./terminal.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const folders: string[] = [];
let watching = false;

function removeAll(): void {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
}

function watch(): void {
  watching = true;
  process.once("exit", removeAll);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      clearStatus();
      removeAll();
      // Dying of the signal, and not with a status, is what makes a shell stop its loop.
      process.kill(process.pid, signal);
    });
  }
}

/** A new folder that only this user can read. A file can be renamed out of it into `parent`. */
export function scratchFolder(parent: string = tmpdir()): string {
  if (!watching) watch();
  const folder = mkdtempSync(join(parent, ".xmlsift-"));
  folders.push(folder);
  return folder;
}

let shared: { folder: string; files: number } | undefined;

/** A path for a new temporary file. */
export function scratchFile(): string {
  shared ??= { folder: scratchFolder(), files: 0 };
  return join(shared.folder, String(++shared.files));
}
