// Words and bytes for generated documents in encodings other than UTF-8.

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);
const characters = (first, last) => range(first.charCodeAt(0), last.charCodeAt(0)).map((n) => String.fromCharCode(n));

const RUSSIAN = { letters: characters("а", "я"), longestWord: 10 };
const JAPANESE = {
  letters: [
    ...characters("ぁ", "ん"),
    ...characters("ァ", "ン"),
    ..."日本東京大阪会社表示時間新聞電車学校情報能力、。",
  ],
  longestWord: 5,
  space: "",
};
const CHINESE = {
  letters: [
    ..."的一是不了人我在有他这中大来上国个到说们为子和你地出道也时年得就那要下以生会自着去之过家学对可里后，。",
  ],
  longestWord: 4,
  space: "",
};

/** By `TextDecoder`'s name: the declaration's `label`, a word's `letters`, and the `space` between two such words. */
export const LANGUAGES = {
  "iso-8859-1": { label: "ISO-8859-1", letters: [..."àáâãäåæçèéêëíîïñóôõöøùúüßent"], longestWord: 10 },
  "windows-1251": { label: "windows-1251", ...RUSSIAN },
  shift_jis: { label: "Shift_JIS", ...JAPANESE },
  gbk: { label: "GBK", ...CHINESE },
  "utf-16le": { label: "UTF-16", mark: "\uFEFF", ...CHINESE },
};

/** The platform has decoders only, so this finds each letter's bytes by decoding all sequences of one or two. */
function encoderFor(encoding) {
  if (encoding === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  const decoder = new TextDecoder(encoding);
  const sequences = range(0x80, 0xff).flatMap((lead) => [[lead], ...range(0x40, 0xfe).map((trail) => [lead, trail])]);
  const bytesOf = new Map(sequences.map((bytes) => [decoder.decode(Uint8Array.from(bytes)), bytes]));
  const asLatin1 = (letter) => String.fromCharCode(...bytesOf.get(letter));
  return (text) => Buffer.from(text.replace(/[^\0-\x7f]/g, asLatin1), "latin1");
}

/** What `generate` needs to write in an encoding, with one word in `oneWordIn` from its language and the rest ASCII. */
export function writtenIn(encoding, oneWordIn) {
  const language = LANGUAGES[encoding];
  return { ...language, oneWordIn, space: oneWordIn === 1 ? language.space : " ", encode: encoderFor(encoding) };
}
