// Takes parts from the queue, and writes the records of each to a file of JSON lines. Start one for each core.
// Usage: node worker.mjs FOLDER
import { randomUUID } from "node:crypto";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { UnrecoverableError, Worker } from "bullmq";
import { records, XmlError } from "xmlsift";
import { connection, httpFile, QUEUE, record } from "./shared.mjs";

/** The part of a worker that has been silent for this long goes to another. */
const LOCK_MS = Number(process.env.LOCK_MS ?? 30_000);

const folder = process.argv[2] ?? "output";
await mkdir(folder, { recursive: true });

/** An output gets its name only when it is whole, so a part can be read twice, or be cut off, with no harm. */
async function read({ data: { url, size, part, output } }) {
  console.error(`Reading ${output}`);
  const draft = join(folder, `${output}.${randomUUID()}.draft`);
  const file = await open(draft, "wx");
  try {
    for await (const { items } of records(httpFile(url, size), record, part).batches(1000)) {
      await file.appendFile(items.map((item) => `${JSON.stringify(item)}\n`).join(""));
    }
    await file.sync();
    await file.close();
    await rename(draft, join(folder, output));
  } catch (error) {
    await file.close();
    await rm(draft, { force: true });
    // A fault in the document, or a wrong guess, would be the same at every attempt.
    const isFinal = error instanceof XmlError && error.code !== "http-status";
    throw isFinal ? new UnrecoverableError(`${error.code}: ${error.message}`) : error;
  }
}

const worker = new Worker(QUEUE, read, {
  connection,
  lockDuration: LOCK_MS,
  stalledInterval: LOCK_MS,
  maxStalledCount: 5,
});
worker.on("error", console.error);
process.once("SIGTERM", () => worker.close());
