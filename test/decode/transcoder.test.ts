import { expect, test } from "vitest";
import { decodeCharacter } from "../../src/decode/charsets.ts";
import { cut, random } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { bytes, errorOf, formOf, utf16 } from "../support/parse.ts";

type Character = [text: string, bytes: Uint8Array];

const spelt = (pairs: string): Character[] =>
  pairs.split(" ").map((pair) => [pair.split("=")[0], Buffer.from(pair.split("=")[1], "hex")]);
const encoded = (text: string, encode: (text: string) => Uint8Array): Character[] =>
  [...text].map((char) => [char, encode(char)]);

// Each list has characters of every width that its encoding has. The bytes are those that iconv gives.
const ENCODINGS: [string, Character[], ((text: string) => Uint8Array)?][] = [
  ["utf-8", encoded("éяҐ日€\uFFFD𐍈", bytes)],
  ["iso-8859-1", spelt("é=e9 ÿ=ff \x85=85")],
  ["windows-1251", spelt("я=ff П=cf ё=b8 №=b9")],
  ["shift_jis", spelt("日=93fa 表=955c ｱ=b1 Я=8460")],
  ["euc-jp", spelt("日=c6fc ｱ=8eb1 丂=8fb0a1")],
  ["gb18030", spelt("中=d6d0 丂=8140 €=a2e3 \x80=81308130 𐀀=90308130")],
  ["euc-kr", spelt("한=c7d1 똠=8c63 €=a2e6 ®=a2e7")],
  ["iso-2022-jp", spelt("日本=1b2442467c4b5c1b2842 ¥=1b284a5c1b2842")],
  ["utf-16le", encoded("é\x80Ā\u07FF\u0800㰼日\uFFFD𐍈", utf16), utf16],
  ["utf-16be", encoded("é\x80Ā\u07FF\u0800㰼日\uFFFD𐍈", (text) => utf16(text, "be")), (text) => utf16(text, "be")],
];

test.each(ENCODINGS)("%s gives exact text and offsets in any chunks", async (encoding, characters, ascii = bytes) => {
  const next = random(encoding.length);
  const below = (bound: number): number => Math.floor(next() * bound);
  const pieces = [ascii("<r>")];
  let offset = pieces[0].length;
  const add = (piece: Uint8Array): void => {
    pieces.push(piece);
    offset += piece.length;
  };
  const expected = Array.from({ length: 40 }, () => {
    const start = offset;
    add(ascii("<i>"));
    const share = next();
    let text = "";
    for (let count = 1 + below(150); count > 0; count--) {
      const plain: Character = below(30) ? ["a", ascii("a")] : ["&", ascii("&amp;")];
      const [char, piece] = next() < share ? characters[below(1 + below(characters.length))] : plain;
      text += char;
      add(piece);
    }
    // An escape sequence belongs to the character after it, so an ASCII one stands before the tag.
    add(ascii(".</i>"));
    return { offset: start, text: `${text}.` };
  });
  const input = bytes(...pieces, ascii("</x>"));
  for (const most of [input.length * 9, 700, 9]) {
    const { events, error } = await outcome(
      cut(input, () => 1 + below(most)),
      { encoding, positions: true },
    );
    const found = events.flatMap((event, n) =>
      event.type === "text" ? { offset: events[n - 1].offset, text: event.text } : [],
    );
    expect(found).toEqual(expected);
    expect(error).toMatchObject({ code: "mismatched-tag", offset });
  }
});

test.each(["le", "be"] as const)("every character of UTF-16%s is read, whatever its neighbours", async (order) => {
  const next = random(1);
  const narrow = ["a", "é", "", ""];
  let text = "";
  for (let code = 0x80; code < 0xfffe; code = code === 0xd7ff ? 0xe000 : code + 1) {
    text += String.fromCharCode(code) + narrow[Math.floor(next() * narrow.length)];
  }
  const { events } = await outcome([utf16(`<a>${text}</a>`, order)]);
  expect(events[1].type === "text" && events[1].text === text).toBe(true);
});

test.each([
  ["shift_jis", "93fa", "93"],
  ["gbk", "d6d0", "8130"],
  ["euc-kr", "c7d1", "c7ff"],
  ["us-ascii", "41", "80"],
])("a bad sequence far into %s has its exact place", async (encoding, sound, bad) => {
  const before = bytes("<a>", Buffer.from(sound.repeat(200), "hex"));
  const error = await errorOf(bytes(before, Buffer.from(bad, "hex"), `</a>${" ".repeat(99)}`), { encoding });
  expect(error).toMatchObject({ code: "invalid-bytes", offset: before.length, column: 204 });
});

test.each(["\uFFFE", "\uFFFF", "\x01", "\uDC00"])(
  "%j far into UTF-16 is refused each time that it is read",
  async (bad) => {
    const before = `<r>${"<a>日本</a>".repeat(20)}<a>`;
    const { offset } = await errorOf(utf16(`${before}${bad}</a>${"<a>x</a>".repeat(20)}</r>`));
    expect(offset).toBe(2 * before.length);
  },
);

test("offsets stay exact where each document has another encoding", async () => {
  const documents = [
    ["sjis", "93fab1"],
    ["utf-8", "e697a5"],
    ["latin1", "e9e9"],
    ["gbk", "d6d0"],
  ].map(([label, hex]) => bytes(`<?xml version="1.0" encoding="${label}"?><a>`, Buffer.from(hex, "hex"), "</a>"));
  const { events } = await outcome([bytes(...documents)], { documents: "multiple", positions: true });
  expect(events.filter(({ type }) => type === "close").map(({ offset }) => offset)).toEqual(
    documents.map((_, n) => bytes(...documents.slice(0, n + 1)).length - "</a>".length),
  );
});

test.each([
  ["iso_8859-2:1987", 0xb3, "ł"],
  ["ISO_8859-5:1988", 0xef, "я"],
  ["ISO_8859-9:1989", 0xf0, "ğ"],
  ["ISO_646.irv:1991", 0x41, "A"],
])("%s is a name for the option", async (encoding, byte, text) => {
  expect(await formOf(bytes("<a>", byte, "</a>"), { encoding })).toBe(`<a>${text}</a>`);
});

test("decodeCharacter takes exactly one character", () => {
  const sequences = [[0x93, 0xfa], [0x93], [0x41, 0x41], [0x93, 0x20]];
  expect(sequences.map((sequence) => decodeCharacter("shift_jis", sequence))).toEqual([0x65e5, -1, -1, -1]);
});
