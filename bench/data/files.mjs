// The temporary files through which contenders get their input.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeChunks } from "./chunks.mjs";
import { generate } from "./corpus.mjs";

let folder;
const written = new Set();

/** The path of a file that lasts until exit. `makeChunks` runs the first time that a name is asked for. */
export function tempFile(name, makeChunks) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), "xmlsift-bench-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  }
  const path = join(folder, `${name}.xml`);
  if (!written.has(path)) writeChunks(path, makeChunks());
  written.add(path);
  return path;
}

export const corpusJob = (workload, megabytes) => ({
  workload,
  input: tempFile(`${workload}-${megabytes}`, () => generate(workload, megabytes)),
});
