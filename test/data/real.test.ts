import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { canonical } from "../support/canonical.ts";
import { cut, random } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { realFiles } from "./support.ts";

const files = realFiles();

test.each(files.filter(({ expected }) => expected))("$file reads as expat reads it", async ({ bytes, expected }) => {
  const next = random(1);
  for (const chunks of [[bytes], cut(bytes, () => 1 + Math.floor(next() * 500))]) {
    const { events, error } = await outcome(chunks);
    expect(error).toBeUndefined();
    expect({
      elements: events.filter(({ type }) => type === "open").length,
      sha256: createHash("sha256").update(canonical(events)).digest("hex"),
    }).toEqual(expected);
  }
});
