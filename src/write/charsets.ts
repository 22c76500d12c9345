// The platform reads many labels as a vendor's superset: ISO-8859-9 as windows-1254, GB2312 as GBK, and so on. That is
// right for reading, but other readers hold a file to the charset that it names. So this says which of the platform's
// byte sequences are not to be written under a label. `npm run test:large` holds the lists to iconv, Python and Java.

/** A charset, as far as writing goes. */
export interface Charset {
  /** The name by which other readers know it. */
  name: string;
  /**
   * Whether the charset has a sequence of one or two bytes, given as one number, and all readers agree on its meaning.
   */
  has(sequence: number): boolean;
  /** ASCII characters whose bytes some readers take for others. */
  disputed: string;
}

/** In hex, the sequences that a charset lacks or on which its readers disagree. */
type Row = [encoding: string, label: RegExp, name: string, lacks: string];

const ANY = /^/;
const GB18030_REVISIONS = "80 a3a0 a6d9-a6df a6ec-a6ed a6f3 a8bc";
const BIG5_DISPUTED = "80 a145 a14e a15a a1c2-a1c3 a1c5 a1e3 a1f2-a1f3 a1fe-a242 a244 a246-a247 a2cc a2ce a3c0-a3fe";

/** The first row that fits counts. Labels are tested in lower case, without punctuation. */
const ROWS: Row[] = [
  ["windows-1254", /1254/, "windows-1254", ""],
  ["windows-1254", ANY, "ISO-8859-9", "80-9f"],
  ["windows-874", /874/, "windows-874", ""],
  ["windows-874", /8859/, "ISO-8859-11", "80-9f"],
  ["windows-874", ANY, "TIS-620", "80-a0"],
  ["windows-1253", ANY, "windows-1253", "aa"],
  ["windows-1255", ANY, "windows-1255", "ca"],
  ["koi8-u", ANY, "KOI8-U", "ae be"],
  ["macintosh", ANY, "macintosh", "bd c6 db"],
  ["x-mac-cyrillic", ANY, "x-mac-cyrillic", "a2 b6 ff"],
  ["shift_jis", /932|31j/, "Windows-31J", ""],
  ["shift_jis", ANY, "Shift_JIS", "815c 815f-8161 817c 8191-8192 81ca 8740-879c ed40-fcfc"],
  ["euc-jp", ANY, "EUC-JP", "8ee0-8efe a1bd a1c0-a1c2 a1dd a1f1-a1f2 a2cc ada1-adfe f5a1-fefe"],
  ["euc-kr", /949|uhc/, "CP949", "a2e8"],
  ["euc-kr", ANY, "EUC-KR", "a2e6-a2e8 a4d4"],
  ["gb18030", ANY, "GB18030", `${GB18030_REVISIONS} fe59 fe61 fe66-fe67 fe6d fe7e fe90 fea0`],
  ["gbk", /gbk|936/, "GBK", `${GB18030_REVISIONS} a2e3 a892 a8bf a989-a995 fe50-fea0`],
  ["gbk", ANY, "GB2312", "80 a1a4 a1aa a2a1-a2aa a2e3 a6d9-a6fe a8bb-a8c0"],
  ["big5", /950/, "CP950", "80 c6a1-c8fe"],
  ["big5", /hkscs/, "Big5-HKSCS", `${BIG5_DISPUTED} c6a1-c8fe f9fe-fefe`],
  ["big5", ANY, "Big5", `${BIG5_DISPUTED} c6a1-c8fe f9d6-fefe`],
];

/** The charset that `label` names. `encoding` is what `resolveEncoding` makes of the label. */
export function charsetOf(encoding: string, label: string): Charset {
  const bare = label.toLowerCase().replace(/[^a-z\d]/g, "");
  const row = ROWS.find(([name, pattern]) => name === encoding && pattern.test(bare));
  const [, , name = encoding.replace(/^(iso|us|koi|ibm).*/, (all) => all.toUpperCase()), lacks = ""] = row ?? [];
  const ranges = lacks.split(" ").map((range) => range.split("-").map((hex) => Number.parseInt(hex, 16)));
  // The supersets of these two put their additions outside the 94 by 94 square of EUC.
  const isEuc = name === "GB2312" || name === "EUC-KR";
  return {
    name,
    has(sequence) {
      if (isEuc && (sequence >> 8 < 0xa1 || (sequence & 0xff) < 0xa1)) return false;
      return !ranges.some(([first, last = first]) => sequence >= first && sequence <= last);
    },
    // JIS X 0201 has a yen sign and an overline for these, and iconv reads them so.
    disputed: name === "Shift_JIS" ? "\\~" : "",
  };
}
