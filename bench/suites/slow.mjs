import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { peers } from "../contenders/peers.mjs";
import { drain, importXmlsift, xmlsift } from "../contenders/xmlsift.mjs";
import { race } from "../harness/race.mjs";
import { workloads } from "../workloads/index.mjs";

export const about = "the slow paths: a stage between parser and selector, Node's pipeline, and the lenient parser";
export const defaults = { mb: 1, rounds: 15 };

const ownStage = () => new TransformStream({ transform: (event, controller) => controller.enqueue(event) });

const inPipeline = (stages) => async (job) => {
  const library = await importXmlsift();
  const selector = workloads[job.workload].selector(library);
  return (chunks, emit) => pipeline(Readable.from(chunks), ...stages(library, selector), (found) => drain(found, emit));
};

export const contenders = {
  xmlsift,
  "xmlsift with a TransformStream between": (job) =>
    xmlsift(job, { between: (events) => events.pipeThrough(ownStage()) }),
  "xmlsift in pipeline, by records()": inPipeline(({ records }, selector) => [(source) => records(source, selector)]),
  "xmlsift in pipeline, as two stages": inPipeline(({ XmlParseStream }, selector) => [new XmlParseStream(), selector]),
  async "xmlsift lenient"(job) {
    const { lenient } = await importXmlsift("lenient");
    return xmlsift(job, { options: { parser: lenient() } });
  },
  htmlparser2: peers.htmlparser2,
};

export const run = (options) => race(options, { contenders });
