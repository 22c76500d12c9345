// The entry of a worker thread. It says that it is ready, and then answers each job, in order.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { release } from "../output/spares.ts";
import type { Job, Order } from "./job.ts";
import { JobRunner } from "./runner.ts";

const port = parentPort as MessagePort;
const runner = new JobRunner(workerData);
let latest = Promise.resolve();

async function answer(job: Job): Promise<void> {
  const result = await runner.run(job);
  // The rows are handed over, and not copied.
  port.postMessage(
    result,
    result?.rows.map(({ bytes }) => bytes.buffer as ArrayBuffer),
  );
}

port.on("message", ({ job, blocks }: Order) => {
  for (const block of blocks) release(new Uint8Array(block));
  latest = latest.then(() => answer(job));
});
port.postMessage(undefined);
