// The entry of a worker thread. It takes its `Setup`, says that it is ready, and then answers each job, in order.
import { type MessagePort, parentPort } from "node:worker_threads";
import { expectLongRun } from "../long-run.ts";
import { release } from "../output/spares.ts";
import type { Job, Order, Setup } from "./job.ts";
import { JobRunner } from "./runner.ts";

const port = parentPort as MessagePort;
let latest = Promise.resolve();

async function answer(runner: JobRunner, job: Job): Promise<void> {
  const result = await runner.run(job);
  // The rows are handed over, and not copied.
  port.postMessage(
    result,
    result?.rows.map(({ bytes }) => bytes.buffer as ArrayBuffer),
  );
}

port.once("message", (setup: Setup) => {
  const runner = new JobRunner(setup);
  port.on("message", ({ job, blocks }: Order) => {
    for (const block of blocks) release(new Uint8Array(block));
    latest = latest.then(() => answer(runner, job));
  });
  expectLongRun();
  port.postMessage(undefined);
});
