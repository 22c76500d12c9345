// Seeded documents in three shapes.

let state = 1;
const random = (n) => {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) % n;
};
const pick = (list) => list[random(list.length)];
const many = (n, make) => {
  let joined = "";
  for (let i = 0; i < n; i++) joined += make();
  return joined;
};
const hex = (n) => many(n, () => "0123456789abcdef"[random(16)]);

const SYLLABLES = "an be cor da el fi gor ha in ju ka lo mer no os pa qui ra sen tu ur ve wil yo".split(" ");
const FOREIGN = ["Zoë", "Müller", "São", "Łódź", "Москва", "東京", "서울", "🙂"];

/** The language of the document that is being generated. data/languages.mjs describes its fields. */
let language;

function word() {
  if (!language) return random(60) ? asciiWord() : pick(FOREIGN);
  return random(language.oneWordIn)
    ? asciiWord()
    : many(1 + random(language.longestWord), () => pick(language.letters));
}
const asciiWord = () => many(1 + random(3), () => pick(SYLLABLES));
const words = (n) => word() + many(n - 1, () => (language?.space ?? " ") + word());
const stamp = () =>
  `20${10 + random(15)}-0${1 + random(9)}-${10 + random(18)}T${10 + random(14)}:${10 + random(50)}:${10 + random(50)}Z`;

const address = (type) => `    <address type="${type}">
      <street>${1 + random(999)} ${words(2)}</street>
      <city>${word()}</city>
      <state>${hex(2)}</state>
      <zip>${String(random(100000)).padStart(5, "0")}</zip>
    </address>
`;
const markup = () =>
  pick([`[[${words(2)}]]`, `&lt;ref&gt;${words(4)}&lt;/ref&gt;`, `&quot;${word()}&quot;`, `{{${word()}}}\n`, ""]);

const SHAPES = {
  // Many small elements: a database export.
  contacts: {
    open: "<root>\n",
    close: "</root>\n",
    record: () =>
      random(10)
        ? `  <contact id="${hex(32)}" externalid="${hex(32)}">
    <name>
      <first>${word()}</first>
      <last>${word()}</last>
    </name>
    <email>${hex(8)}@example.com${random(4) ? "" : ` &lt;${words(2)}&gt;`}</email>
${address("home")}${random(2) ? address("work") : ""}    <notes><![CDATA[<p>${words(3 + random(12))}</p>]]></notes>
  </contact>
`
        : `  <site>\n    <url>https://example.com/${hex(10)}</url>\n    <notes>${words(10)}</notes>\n  </site>\n`,
  },
  // Data in attributes: a map extract.
  osm: {
    open: '<osm version="0.6">\n',
    close: "</osm>\n",
    record: (id) => {
      const head = ` <node id="${1e9 + id}" version="${1 + random(9)}" timestamp="${stamp()}" uid="${random(1e7)}" user="${word()}" changeset="${random(1e8)}" lat="${random(90)}.${random(1e7)}" lon="${random(180)}.${random(1e7)}"`;
      if (random(4)) return `${head}/>\n`;
      return `${head}>\n${many(1 + random(5), () => `  <tag k="${word()}" v="${words(1 + random(3))}"/>\n`)} </node>\n`;
    },
  },
  // Long escaped text in a default namespace: an encyclopedia dump.
  wiki: {
    open: '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" xml:lang="en">\n',
    close: "</mediawiki>\n",
    record: (id) => `  <page>
    <title>${words(3)}</title>
    <ns>0</ns>
    <id>${id}</id>
    <revision>
      <id>${random(1e9)}</id>
      <timestamp>${stamp()}</timestamp>
      <contributor>
        <username>${word()}</username>
        <id>${random(1e7)}</id>
      </contributor>
      <text xml:space="preserve">${many(1 + random(60), () => `${words(20)} ${markup()} `)}</text>
    </revision>
  </page>
`,
  },
};

export const shapes = Object.keys(SHAPES);

/**
 * Yields the head, then `batch` records a piece until the size is reached, then the tail. One document at a time.
 * With `written`, the document has that language's words and encoding.
 */
export function* generate(shape, megabytes, { seed = 1, batch = 100, written } = {}) {
  const { open, close, record } = SHAPES[shape];
  const { label = "UTF-8", mark = "", encode = Buffer.from } = written ?? {};
  state = seed >>> 0 || 1;
  language = written;
  let id = 0;
  let piece = encode(`${mark}<?xml version="1.0" encoding="${label}"?>\n${open}`);
  for (let size = piece.length; size < megabytes * 1e6; size += piece.length) {
    yield piece;
    piece = encode(many(batch, () => record(++id)));
  }
  yield piece;
  yield encode(close);
}

/** The first megabyte of a shape's records with what goes around them, for `repeat`. */
export function sample(shape) {
  const pieces = [...generate(shape, 1)];
  return { head: pieces[0], body: Buffer.concat(pieces.slice(1, -1)), tail: pieces.at(-1) };
}
