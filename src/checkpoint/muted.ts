import type { Definition } from "../describe/definition.ts";
import type { ReadOptions } from "../describe/options.ts";
import { SourceTrace } from "./fingerprint.ts";
import { Reading, type SourceHints } from "./reading.ts";
import { ResumableRun } from "./run.ts";

/** A reading that builds no records, and serves only to find the places between them. */
export class MutedReading extends Reading<unknown> {
  constructor(definition: Definition, given: ReadOptions, hints: SourceHints) {
    // Warnings are left to those who read the parts.
    const options = { ...given, onWarning: undefined };
    super(new ResumableRun(definition, options), new SourceTrace(), options, hints);
    this.run.mute(true);
    // With no paths for a record's fields, the walk passes over its content.
    for (const goal of this.run.planner.topGoals) goal.inner = () => [];
  }

  scan(bytes: Uint8Array): void {
    this.trace.add(bytes);
    this.scanner.push(bytes);
    this.scanner.scanFor(this.run);
  }

  /** Ends the input of `scan`. */
  finish(): void {
    this.scanner.finish();
    this.scanner.scanFor(this.run);
  }
}
