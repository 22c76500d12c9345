import { decodeInto } from "../contenders/peers.mjs";
import { drain, importXmlsift } from "../contenders/xmlsift.mjs";
import { toStream } from "../data/chunks.mjs";
import { race } from "../harness/race.mjs";

export const about = "an edit of one attribute in each record, against saxes merely parsing";
export const defaults = { mb: 4, rounds: 30 };

// As long as the value that it replaces, since the memory suite counts its progress in bytes of output.
const NEW_VALUE = "x".repeat(32);

export const contenders = {
  async xmlsift() {
    const { on, XmlEditStream } = await importXmlsift();
    return (chunks, emit) => {
      const rule = on("contact", (element) => element.setAttr("externalid", NEW_VALUE));
      return drain(toStream(chunks).pipeThrough(new XmlEditStream([rule])), emit);
    };
  },
  async saxes() {
    const { SaxesParser } = await import("saxes");
    return (chunks, emit) => {
      const parser = new SaxesParser({ position: false });
      parser.on("opentag", emit);
      decodeInto(chunks, parser);
      parser.close();
    };
  },
};

/** The start tags after the edit: read back from xmlsift's bytes, and worked out from the tags that saxes saw. */
export async function canonical(run, chunks, add) {
  const output = [];
  await run(chunks, (value) => {
    if (value instanceof Uint8Array) output.push(value);
    else
      add([value.name, value.name === "contact" ? { ...value.attributes, externalid: NEW_VALUE } : value.attributes]);
  });
  if (output.length === 0) return;
  const parse = await contenders.saxes();
  parse(output, (tag) => add([tag.name, tag.attributes]));
}

export const run = (options) => race(options, { contenders, workloads: ["contacts"] });
