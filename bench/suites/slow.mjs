import { peers } from "../contenders/peers.mjs";
import { importXmlsift, xmlsift } from "../contenders/xmlsift.mjs";
import { race } from "../harness/race.mjs";

export const about = "the slow paths: a stage between parser and selector, and the lenient parser";
export const defaults = { mb: 1, rounds: 15 };

const ownStage = () => new TransformStream({ transform: (event, controller) => controller.enqueue(event) });

export const contenders = {
  xmlsift,
  "xmlsift with a TransformStream between": (job) =>
    xmlsift(job, { between: (events) => events.pipeThrough(ownStage()) }),
  async "xmlsift lenient"(job) {
    const { lenient } = await importXmlsift("lenient");
    return xmlsift(job, { options: { parser: lenient() } });
  },
  htmlparser2: peers.htmlparser2,
};

export const run = (options) => race(options, { contenders });
