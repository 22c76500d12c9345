import { decodeInto } from "../contenders/peers.mjs";
import { importXmlsift } from "../contenders/xmlsift.mjs";
import { toStream } from "../data/chunks.mjs";
import { race } from "../harness/race.mjs";

export const about = "every event, against saxes with namespaces on";
export const defaults = { mb: 2, rounds: 25 };

export const contenders = {
  async xmlsift() {
    const { events } = await importXmlsift();
    return async (chunks, emit) => {
      for await (const event of events(toStream(chunks))) emit(event, event.type);
    };
  },
  async saxes() {
    const { SaxesParser } = await import("saxes");
    return (chunks, emit) => {
      const parser = new SaxesParser({ xmlns: true, position: false });
      parser.on("opentag", (tag) => emit(tag, "open"));
      parser.on("closetag", (tag) => emit(tag, "close"));
      parser.on("text", (text) => emit(text, "text"));
      parser.on("cdata", (text) => emit(text, "cdata"));
      decodeInto(chunks, parser);
      parser.close();
    };
  },
};

const expandedName = ({ name, namespace, uri }) => [name, namespace ?? uri];

/** Names, namespaces, attributes and text inside the root; saxes also reports the white space around it. */
export function canonical(run, chunks, add) {
  let depth = 0;
  return run(chunks, (event, type) => {
    if (type === "open") {
      depth++;
      add([type, expandedName(event), Object.values(event.attributes).map(({ name, value }) => [name, value])]);
    } else if (type === "close") {
      depth--;
      add([type, expandedName(event)]);
    } else if (depth > 0) add([type, event.text ?? event]);
  });
}

export const run = (options) => race(options, { contenders });
