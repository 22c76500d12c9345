// The built package, used as its users write it.
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { toStream } from "../data/chunks.mjs";
import { workloads } from "../workloads/index.mjs";

export const distFile = (entry, folder = process.env.XMLSIFT_DIST) =>
  resolve(folder ?? fileURLToPath(new URL("../../dist", import.meta.url)), `${entry}.js`);

export const importXmlsift = (entry = "index") => import(pathToFileURL(distFile(entry)).href);

export const isPeer = (contender) => !contender.startsWith("xmlsift");

export async function drain(iterable, emit) {
  for await (const value of iterable) emit(value);
}

/** The main job: bytes to a workload's records. `between` may add a stage to the stream of events. */
export async function xmlsift(job, { options = job.options, between = (events) => events } = {}) {
  const library = await importXmlsift();
  const selector = workloads[job.workload].selector(library);
  return (chunks, emit) =>
    drain(between(toStream(chunks).pipeThrough(new library.XmlParseStream(options))).pipeThrough(selector), emit);
}
