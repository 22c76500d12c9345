import { binary, node, on, stringify, text, write, XmlEditStream, XmlParseStream, XmlWriteStream } from "xmlsift";
import { largeDocument } from "./documents.ts";
import { body, type Cases } from "./support.ts";

const asText = (stream: ReadableStream<Uint8Array>): Promise<string> => new Response(stream).text();

export const writing: Cases = {
  "writes a string": {
    run: async () =>
      stringify(node("a", { k: '"é"' }, "1 < 2", node("b", {}, binary(Uint8Array.of(1, 255), "base64")))),
    expected: '<a k="&quot;é&quot;">1 &lt; 2<b>Af8=</b></a>',
  },
  "writes an async generator's nodes as a response's body": {
    async run() {
      const ids = Array.from({ length: 20_000 }, (_, id) => id);
      async function* items() {
        for (const id of ids) yield node("i", { id }, "日本");
      }
      const written = await asText(write(node("r", {}, items())));
      return written === `<r>${ids.map((id) => `<i id="${id}">日本</i>`).join("")}</r>`;
    },
    expected: true,
  },
  "parses and writes again, from another encoding": {
    async run(origin) {
      const events = (await body(`${origin}/utf-16`)).pipeThrough(new XmlParseStream());
      return asText(events.pipeThrough(new XmlWriteStream({ indent: 1 })));
    },
    expected: "<r>\n <i>é𐍈</i>\n</r>",
  },
  "edits a body in its own encoding": {
    async run(origin) {
      const edit = new XmlEditStream([on(text("i"), (el, value) => el.setAttr("was", `${value} 日`))]);
      const bytes = await new Response((await body(`${origin}/windows-1252`)).pipeThrough(edit)).arrayBuffer();
      return String.fromCharCode(...new Uint8Array(bytes));
    },
    expected: '<?xml version="1.0" encoding="windows-1252"?><r><i was="caf\xe9 \x80 &#26085;">caf\xe9 \x80</i></r>',
  },
  "edits a large body, and keeps its other bytes": {
    async run(origin) {
      const edit = new XmlEditStream([on("row[@id='19000']", async (el) => el.setAttr("id", "changed"))]);
      const edited = await asText((await body(`${origin}/large`)).pipeThrough(edit));
      return edited === largeDocument().replace('id="19000"', 'id="changed"');
    },
    expected: true,
  },
};
