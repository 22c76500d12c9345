// The four streaming peers, each wired straight to a workload's callbacks.
import { isAscii } from "node:buffer";
import { workloads } from "../workloads/index.mjs";

const same = (value) => value;

// A peer is loaded only in its own process. `connect` gives a parser that takes text, with `write` and `end`.
const PEERS = {
  async saxes() {
    const { SaxesParser } = await import("saxes");
    return {
      normalisesLineEnds: true,
      connect({ open, close, text, cdata }) {
        const parser = new SaxesParser({ position: false });
        parser.on("opentag", (tag) => open(tag.name, tag.attributes));
        parser.on("closetag", (tag) => close(tag.name));
        parser.on("text", text);
        parser.on("cdata", cdata);
        return { write: (chunk) => parser.write(chunk), end: () => parser.close() };
      },
    };
  },
  async htmlparser2() {
    const { Parser } = await import("htmlparser2");
    return {
      connect: ({ open, close, text }) =>
        new Parser({ onopentag: open, onclosetag: close, ontext: text }, { xmlMode: true }),
    };
  },
  async saxen() {
    const { Parser, decode } = await import("saxen");
    return {
      attributes: (getAttributes) => getAttributes(),
      decode,
      connect({ open, close, text, cdata }) {
        const parser = new Parser();
        parser.on("openTag", open);
        parser.on("closeTag", close);
        parser.on("text", text);
        parser.on("cdata", cdata);
        return parser;
      },
    };
  },
  async ltx() {
    const { default: Parser } = await import("ltx/src/parsers/ltx.js");
    return {
      connect({ open, close, text }) {
        const parser = new Parser().on("startElement", open).on("endElement", close).on("text", text);
        // ltx is quadratic in text that a chunk leaves unfinished, and misses a "]]>" that is cut, so it gets whole tags.
        let held = "";
        return {
          write(chunk) {
            const end = chunk.lastIndexOf(">") + 1;
            if (end > 0) {
              parser.write(held + chunk.slice(0, end));
              held = "";
            }
            held += chunk.slice(end);
          },
          end: () => parser.end(held),
        };
      },
    };
  },
};

/**
 * Gives a workload its tools. `attributes(tag)` and `decode(value)` let a lazy peer skip what no record needs.
 * `capture()` starts to collect text, and `take()` ends that and returns it.
 */
function handlers({ attributes = same, decode = same, normalisesLineEnds }, { workload, crlf }, emit) {
  const normalise = crlf && !normalisesLineEnds ? (text) => text.replaceAll("\r\n", "\n") : same;
  let capturing = false;
  let captured = "";
  const capture = () => {
    capturing = true;
    captured = "";
  };
  const take = () => {
    capturing = false;
    return normalise(captured);
  };
  return {
    ...workloads[workload].callbacks(emit, { attributes, decode, capture, take }),
    text(text) {
      if (capturing) captured += decode(text);
    },
    cdata(text) {
      if (capturing) captured += text;
    },
  };
}

const SINGLE_BYTE = /^(iso-8859|windows)-/;

/**
 * Decodes chunks into `parser.write`. A decoder that never streams is faster, so it takes each chunk that cannot end
 * inside a character: any chunk of a single-byte encoding, and a chunk of UTF-8 that is all ASCII.
 */
export function decodeInto(chunks, parser, encoding = "utf-8") {
  const whole = new TextDecoder(encoding);
  const streaming = new TextDecoder(encoding);
  const isWhole = encoding === "utf-8" ? isAscii : () => SINGLE_BYTE.test(encoding);
  for (const chunk of chunks) {
    parser.write(isWhole(chunk) ? whole.decode(chunk) : streaming.decode(chunk, { stream: true }));
  }
}

const contender = (load) => async (job) => {
  const peer = await load();
  return (chunks, emit) => {
    const parser = peer.connect(handlers(peer, job, emit));
    decodeInto(chunks, parser, job.encoding);
    parser.end();
  };
};

export const peers = Object.fromEntries(Object.entries(PEERS).map(([name, load]) => [name, contender(load)]));
