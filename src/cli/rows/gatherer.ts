import type { Stage } from "../../scan/stage.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { takeOutput } from "../../stream/drive.ts";
import type { Rows } from "../output/formats.ts";
import { allocate, release } from "../output/spares.ts";

/** Rows are passed on once they take this much, or have waited for this many batches. */
const ENOUGH_BYTES = 32_768;
const MOST_BATCHES = 32;

/**
 * Joins the rows of several batches where each has only a few, since every write has a cost of its own. It is for files
 * only: from a pipe, the next batch may be long in coming.
 */
export class Gatherer implements Stage<Rows> {
  out: Rows[] = [];
  private readonly held: Rows[] = [];
  private size = 0;
  private batches = 0;

  constructor(private readonly stage: Stage<Rows>) {}

  consume(tokens: Tokens): PromiseLike<unknown> | undefined {
    try {
      return this.stage.consume(tokens);
    } finally {
      for (const rows of takeOutput(this.stage)) {
        this.held.push(rows);
        this.size += rows.bytes.length;
      }
      if (this.size >= ENOUGH_BYTES || ++this.batches === MOST_BATCHES) this.out.push(...this.rest());
    }
  }

  end(): void {
    this.stage.end();
  }

  /** Removes the rows that are held. Ask for them at the end, and after a fault. */
  rest(): Rows[] {
    const held = this.held.splice(0);
    const { size } = this;
    this.size = this.batches = 0;
    if (held.length < 2) return held;
    const joined = { bytes: allocate(size), count: 0 };
    let at = 0;
    for (const { bytes, count } of held) {
      joined.bytes.set(bytes, at);
      joined.count += count;
      at += bytes.length;
      release(bytes);
    }
    return [joined];
  }
}
