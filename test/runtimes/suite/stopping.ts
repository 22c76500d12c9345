// Each case reads a response that stalls after two records, and asks the server whether its connection has closed.
import { records, text, XmlParseStream } from "xmlsift";
import { body, type Cases, drain } from "./support.ts";

function stalling(origin: string): { url: string; ask(action: "closed" | "drop"): Promise<string> } {
  const name = crypto.randomUUID();
  return { url: `${origin}/stall?${name}`, ask: async (action) => (await fetch(`${origin}/${action}?${name}`)).text() };
}

export const stopping: Cases = {
  "cancels the fetch on break": {
    async run(origin) {
      const { url, ask } = stalling(origin);
      const seen: string[] = [];
      for await (const value of (await body(url)).pipeThrough(new XmlParseStream()).pipeThrough(text("i"))) {
        if (seen.push(value) === 2) break;
      }
      return [seen, await ask("closed")];
    },
    expected: [["1", "2"], "closed"],
  },
  "cancels the fetch when a reader cancels": {
    async run(origin) {
      const { url, ask } = stalling(origin);
      const reader = (await body(url)).pipeThrough(new XmlParseStream()).pipeThrough(text("i")).getReader();
      const { value } = await reader.read();
      await reader.cancel();
      return [value, await ask("closed")];
    },
    expected: ["1", "closed"],
  },
  "cancels the fetch after first()": {
    async run(origin) {
      const { url, ask } = stalling(origin);
      return [await records(fetch(url), text("i")).first(), await ask("closed")];
    },
    expected: ["1", "closed"],
  },
  "fails a stalled read with a signal's reason": {
    async run(origin) {
      const { url, ask } = stalling(origin);
      const controller = new AbortController();
      const item = text("i").map((value) => {
        if (value === "2") setTimeout(() => controller.abort(new Error("enough")), 0);
        return value;
      });
      return [await drain(records(fetch(url), item, { signal: controller.signal })), await ask("closed")];
    },
    expected: [["1", "2", "Error: enough"], "closed"],
  },
  "passes on a dropped connection's error": {
    async run(origin) {
      const { url, ask } = stalling(origin);
      const seen: unknown[] = [];
      try {
        for await (const value of (await body(url)).pipeThrough(new XmlParseStream()).pipeThrough(text("i"))) {
          if (seen.push(value) === 2) await ask("drop");
        }
      } catch (error) {
        seen.push(error instanceof Error && !error.name.startsWith("Xml"));
      }
      return seen;
    },
    expected: ["1", "2", true],
  },
};
