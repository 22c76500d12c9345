// What the page asks of a worker, and what it hears back.
import type { Field } from "../../src/inspect/index.ts";

export interface Input {
  file: File;
  lenient: boolean;
}

export interface SurveyJob extends Input {
  kind: "survey";
}

export interface ExtractJob extends Input {
  kind: "extract";
  path: string;
  fields: Field[];
}

export interface PathSummary {
  path: string;
  name: string;
  depth: number;
  count: number;
  sample: string;
  fields: Field[];
}

export interface Surveyed {
  paths: PathSummary[];
  likelyRecord: string | undefined;
  /** Elements and attributes that the list had no room for. */
  unlisted: number;
}

/** A record's number, and then a cell for each column. */
export type Row = string[];

export interface Extracted {
  count: number;
  first: Row[];
  latest: Row[];
  /** Records that the selector failed on, and why it did on the first. */
  skipped: number;
  whySkipped: string;
}

/** All that a job has found so far. Each update replaces the one before. */
export interface Update<T> {
  found: T;
  bytes: number;
  seconds: number;
  done: boolean;
  error?: string;
}

/** Runs one job at a time in a worker of its own. Starting the next ends the last, wherever it is. */
export class Runner<Job, Found> {
  private worker: Worker | undefined;

  constructor(
    private readonly onUpdate: (update: Update<Found>) => void,
    private readonly onCrash: (message: string) => void,
  ) {}

  start(job: Job): void {
    this.stop();
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Update<Found>>) => {
      if (worker !== this.worker) return;
      if (data.done) this.stop();
      this.onUpdate(data);
    };
    worker.onerror = ({ message }) => this.onCrash(message ?? "The worker did not load. Is the server still running?");
    worker.postMessage(job);
    this.worker = worker;
  }

  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}
