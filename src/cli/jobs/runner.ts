import { closeSync, openSync } from "node:fs";
import { MIB } from "../../common/limits.ts";
import { sourceName } from "../input/names.ts";
import { parserFor } from "../input/options.ts";
import { Reader, type Warning } from "../input/reader.ts";
import { rowBuffer } from "../output/buffer.ts";
import { allocateBlock, BLOCK_BYTES, LARGE_BYTES, release } from "../output/spares.ts";
import { createStage, type Rows } from "../rows/task.ts";
import { FilePass } from "./file-pass.ts";
import {
  byteCount,
  type InputJob,
  type InputResult,
  type Job,
  type PartJob,
  type PartResult,
  type Setup,
} from "./job.ts";

/** A result is held whole until its turn comes, so a job that gives more than this is left to the main thread. */
const MOST_ROW_BYTES = 24 * MIB;
const MOST_WARNINGS = 10_000;

/** Does one thread's jobs, one at a time. It says nothing: where a job fails, the main thread reads those bytes itself. */
export class JobRunner {
  /** The pass that did the latest job, if that ended well. Keeping it saves planning, and repeats no findings. */
  private kept: { pass: FilePass; id: number } | undefined;

  constructor(private readonly setup: Setup) {}

  /** Undefined if the job has failed, for whatever reason. */
  async run(job: Job): Promise<InputResult | PartResult | undefined> {
    try {
      return "input" in job ? await this.readInput(job) : this.readPart(job);
    } catch {
      // Stages share this thread's buffer, and a fault may have left a part of a row in it.
      rowBuffer().take();
      return undefined;
    }
  }

  private async readInput({ input }: InputJob): Promise<InputResult | undefined> {
    const { task, flags, options } = this.setup;
    const warnings: Warning[] = [];
    const parser = await parserFor(flags);
    const reader = new Reader(flags, { ...options, parser }, undefined, (warning) => void warnings.push(warning));
    const stage = createStage(task, reader.options, sourceName(input));
    const rows = new HeldRows();
    for await (const batch of reader.read(input, stage)) {
      if (!rows.add(batch) || warnings.length > MOST_WARNINGS) return undefined;
    }
    return { rows: rows.all, tally: stage.tally, warnings };
  }

  private readPart(job: PartJob): PartResult | undefined {
    const { path, start, end, assumption } = job;
    const pass = this.passFor(job);
    const nilsBefore = pass.tally.nils;
    const rows = new HeldRows();
    pass.jumpTo({ line: 1, column: 1, offset: start, expansion: [0, 0] });
    const { labels } = pass;
    const fd = openSync(path, "r");
    try {
      for (const batch of pass.read(fd, end)) if (!rows.add(batch)) return undefined;
    } finally {
      closeSync(fd);
    }
    // Each new label may bring a warning of its own, here or further on, so the main thread must meet it.
    if (pass.labels !== labels) return undefined;
    const reached = pass.here();
    if (reached?.offset !== end || !pass.isSameState(reached, assumption.state) || pass.findings.isFull)
      return undefined;
    this.kept = { pass, id: assumption.id };
    const { line, column, expansion } = reached;
    return {
      rows: rows.all,
      nils: pass.tally.nils - nilsBefore,
      end: { line, column, offset: end, expansion },
      findings: pass.findings.take(),
      isAscii: pass.wasAscii,
    };
  }

  private passFor({ source, assumption }: PartJob): FilePass {
    const { kept, setup } = this;
    this.kept = undefined;
    if (kept?.id === assumption.id) return kept.pass;
    const pass = new FilePass(setup.task, setup.options, source);
    pass.startFrom(assumption.state);
    pass.watchesAscii = pass.doubtsLabel;
    return pass;
  }
}

/** Packs batches into blocks, since a write for each batch, and fresh memory for each, would cost more than this copy. */
class HeldRows {
  readonly all: Rows[] = [];
  private bytes = 0;
  /** How much more the latest block can take. */
  private room = 0;

  /** Returns whether there is room for more. */
  add(batch: Rows[]): boolean {
    for (const rows of batch) if (rows.count > 0) this.pack(rows);
    this.bytes += byteCount(batch);
    return this.bytes <= MOST_ROW_BYTES;
  }

  private pack({ bytes, count }: Rows): void {
    if (bytes.length >= LARGE_BYTES) {
      this.all.push({ bytes, count });
      this.room = 0;
      return;
    }
    if (bytes.length >= this.room) {
      this.all.push({ bytes: Buffer.from(allocateBlock(), 0, 0), count: 0 });
      this.room = BLOCK_BYTES;
    }
    const block = this.all.at(-1) as Rows;
    const start = block.bytes.length;
    block.bytes = Buffer.from(block.bytes.buffer, 0, start + bytes.length);
    block.bytes.set(bytes, start);
    block.count += count;
    this.room -= bytes.length;
    release(bytes);
  }
}
