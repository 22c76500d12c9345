// Queues the parts of each file, waits for the workers, and prints the names of the outputs in order.
// Usage: node planner.mjs URL…
import { randomUUID } from "node:crypto";
import { Queue, QueueEvents } from "bullmq";
import { parts } from "xmlsift";
import { connection, httpFile, QUEUE, record } from "./shared.mjs";

const PART_BYTES = Number(process.env.PART_BYTES ?? 64e6);

const defaultJobOptions = { attempts: 5, backoff: { type: "exponential", delay: 1000 } };
const queue = new Queue(QUEUE, { connection, defaultJobOptions });
const events = new QueueEvents(QUEUE, { connection });
events.setMaxListeners(0);

/** Returns the names of the outputs once every part has succeeded. Until then, none of them can be trusted. */
async function share(url, size, guess) {
  const plan = randomUUID();
  const jobs = [];
  try {
    for await (const part of parts(httpFile(url, size), record, { size: PART_BYTES, guess })) {
      jobs.push(await queue.add("read", { url, size, part, output: `${plan}.${part.from?.offset ?? 0}.jsonl` }));
    }
    // The first part to fail has the true cause, since a later one may have started at a wrong guess.
    for (const job of jobs) await job.waitUntilFinished(events);
    return jobs.map((job) => job.data.output);
  } finally {
    // A job that a worker still holds cannot be removed. Its output is never listed.
    await Promise.allSettled(jobs.map((job) => job.remove()));
  }
}

async function outputsOf(url) {
  const response = await fetch(url, { method: "HEAD", headers: { "Accept-Encoding": "identity" } });
  const size = Number(response.headers.get("Content-Length"));
  if (!response.ok || !size) throw new Error(`Expected the size of ${url}, found none (status ${response.status})`);
  return share(url, size, true).catch((error) => {
    if (!error.message.startsWith("bad-checkpoint")) throw error;
    console.error(`A guess was wrong, so ${url} is being cut by a scan`);
    return share(url, size, false);
  });
}

try {
  await events.waitUntilReady();
  const outputs = await Promise.all(process.argv.slice(2).map(outputsOf));
  for (const name of outputs.flat()) console.log(name);
} finally {
  await Promise.all([queue.close(), events.close()]);
}
