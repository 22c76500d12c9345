import { expect, test } from "vitest";
import { Input } from "../../src/decode/input.ts";
import { random, toBytes } from "../support/chunks.ts";
import { utf16 } from "../support/parse.ts";

test.each([
  ["utf-8", toBytes],
  ["utf-16le", utf16],
])("positions in %s are right in any order of asking, and after a drop", (encoding, encode) => {
  const next = random(7);
  const below = (bound: number): number => Math.floor(next() * bound);
  const alphabet = [..."aaaaaaaé€𐍈\r\r\n\n"];
  for (let round = 0; round < 50; round++) {
    const chars = Array.from({ length: 80 }, () => alphabet[below(alphabet.length)]);
    const before = (count: number): string => chars.slice(0, count).join("");
    const input = new Input({ encoding });
    input.push(encode(chars.join("")));
    input.fill();
    const dropped = below(20);
    input.drop(toBytes(before(dropped)).length);
    for (let asked = 0; asked < 40; asked++) {
      const text = before(dropped + below(60));
      const lines = text.split(/\r\n?|\n/);
      expect(input.locate(toBytes(text).length - input.dropped)).toEqual({
        line: lines.length,
        column: [...(lines.at(-1) as string)].length + 1,
        offset: encode(text).length,
      });
    }
  }
});
