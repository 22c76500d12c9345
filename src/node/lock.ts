import { createHash, randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { mkdir, readdir, readlink, rmdir, stat, unlink, utimes, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ignore } from "../common/objects.ts";
import { hasCode, shareWithUsersOf, unlessMissing, withFolder } from "./files.ts";

const HEARTBEAT_MS = 2000;
/** A writer that has given no sign for this long is taken for dead. Its process id cannot always tell. */
const SILENCE_MS = 30_000;
const LONGEST_PAUSE_MS = 100;
const CLAIM = /^writer-(\w+)-(\d+)-/;

/** Names the set of processes whose ids mean here what they mean to them. */
async function machineId(): Promise<string> {
  const container = await readlink("/proc/self/ns/pid").catch(() => "");
  return createHash("sha256").update(`${hostname()} ${container}`).digest("hex").slice(0, 16);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, "ESRCH");
  }
}

/**
 * Keeps other writers out, in this process and in others. Each puts a claim in a folder and then lists the folder; one
 * that finds no other claim holds the lock. No two claims have the same name, so removing a dead writer's claim cannot
 * remove a live one's, as it can with a single lock file.
 */
export class Lock {
  private readonly claim: string;
  private heartbeat: NodeJS.Timeout | undefined;

  private constructor(
    private readonly folder: string,
    private readonly machine: string,
    private readonly file: Stats,
  ) {
    this.claim = join(folder, `writer-${machine}-${process.pid}-${randomUUID()}`);
  }

  /** Waits for the lock. Whoever may write to `file` may use the folder. */
  static async acquire(folder: string, file: Stats): Promise<Lock> {
    const lock = new Lock(folder, await machineId(), file);
    try {
      for (let pause = 2; !(await lock.attempt()); pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
        await sleep(Math.random() * pause);
      }
    } catch (error) {
      await lock.release();
      throw error;
    }
    lock.heartbeat = setInterval(() => lock.confirm().catch(ignore), HEARTBEAT_MS).unref();
    return lock;
  }

  /** Renews the claim. It throws if this writer was silent for so long that another has taken over. */
  async confirm(): Promise<void> {
    const now = new Date();
    await utimes(this.claim, now, now).catch((cause: unknown) => {
      throw new Error(`The lock in ${this.folder} was lost while appending`, { cause });
    });
  }

  async release(): Promise<void> {
    clearInterval(this.heartbeat);
    await unlink(this.claim).catch(ignore);
    // This fails, as it should, while the folder holds another claim or a journal.
    await rmdir(this.folder).catch(ignore);
  }

  private async attempt(): Promise<boolean> {
    await this.makeFolder();
    try {
      await writeFile(this.claim, "");
    } catch (error) {
      // ENOENT means that the last holder removed the folder just now.
      if (hasCode(error, "ENOENT") || (hasCode(error, "EACCES") && (await this.mayBecomeFree()))) return false;
      throw error;
    }
    for (const name of await readdir(this.folder)) {
      if (join(this.folder, name) === this.claim || !(await this.isLiveClaim(name))) continue;
      await unlessMissing(unlink(this.claim));
      return false;
    }
    return true;
  }

  private async makeFolder(): Promise<void> {
    try {
      await mkdir(this.folder);
    } catch (error) {
      if (hasCode(error, "EEXIST")) return;
      throw error;
    }
    const { file } = this;
    const mode = 0o755 | (file.mode & 0o022);
    await unlessMissing(withFolder(this.folder, (folder) => shareWithUsersOf(file, folder, mode)));
  }

  /** For a folder that another user has not opened to this one: whether that user is, or may be, still at work. */
  private async mayBecomeFree(): Promise<boolean> {
    for (const name of await readdir(this.folder).catch(() => [])) {
      if (await this.isLiveClaim(name).catch(ignore)) return true;
    }
    await rmdir(this.folder).catch(ignore);
    const status = await unlessMissing(stat(this.folder));
    return !status || Date.now() - status.mtimeMs < SILENCE_MS;
  }

  /** A dead writer's claim is removed on the way. */
  private async isLiveClaim(name: string): Promise<boolean> {
    const [, machine, pid] = CLAIM.exec(name) ?? [];
    const path = join(this.folder, name);
    const status = machine && (await unlessMissing(stat(path)));
    if (!status) return false;
    const hasExited = machine === this.machine && !isRunning(Number(pid));
    if (!hasExited && Date.now() - status.mtimeMs < SILENCE_MS) return true;
    await unlessMissing(unlink(path));
    return false;
  }
}
