// The files of `split`'s parts, which wait in a temporary folder until the whole input has been read.
import { createHash } from "node:crypto";
import { appendFileSync, renameSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { syncFile } from "../output/sink.ts";
import { scratchFolder } from "../scratch.ts";
import { PENDING_SPLIT } from "./marker.ts";
import type { PartBytes } from "./splitter.ts";

/** Enough for a shell's sorted list of the parts to be in their order. */
const DIGITS = 6;

export class Drafts {
  private readonly scratch: string;
  private readonly hasher = createHash("sha256");
  /** For each part: its file's name and length, and where in it the marker's `split` stands. */
  private readonly files: { name: string; length: number; splitAt?: number }[] = [];

  constructor(
    private readonly folder: string,
    private readonly stem: string,
  ) {
    this.scratch = scratchFolder(folder);
  }

  add({ part, bytes }: PartBytes): void {
    this.files[part - 1] ??= { name: `${this.stem}.part-${String(part).padStart(DIGITS, "0")}.xml`, length: 0 };
    const file = this.files[part - 1];
    if (file.splitAt === undefined) {
      // Only a declaration comes before the marker, and the marker is never cut in two.
      const at = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf(`"${PENDING_SPLIT}"`);
      if (at >= 0) file.splitAt = file.length + at + 1;
    }
    file.length += bytes.length;
    this.hasher.update(bytes);
    appendFileSync(join(this.scratch, file.name), bytes);
  }

  /** Marks every part with the hash of them all. The same input, cut at the same places, gets the same mark. */
  async seal(): Promise<void> {
    const split = this.hasher.digest("hex").slice(0, PENDING_SPLIT.length);
    for (const { name, splitAt } of this.files) {
      const file = await open(join(this.scratch, name), "r+");
      try {
        await file.write(split, splitAt);
        await syncFile(file);
      } finally {
        await file.close();
      }
    }
  }

  /** Gives the parts' paths. */
  moveIntoPlace(): string[] {
    return this.files.map(({ name }) => {
      renameSync(join(this.scratch, name), join(this.folder, name));
      return join(this.folder, name);
    });
  }
}
