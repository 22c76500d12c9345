/** Names that real files use and `TextDecoder` lacks or reads differently, without case or punctuation. */
const ALIASES: [RegExp, string][] = [
  [/^utf8$/, "utf-8"],
  [/^(utf16|unicode|(iso10646)?ucs2)$/, "utf-16"],
  [/^((cs)?(iso)?latin1|l1|iso88591(1987)?|(ibm|cp)819|isoir100)$/, "iso-8859-1"],
  [/^((us)?ascii|ansix3419[68][68]|iso646(us|irv1991))$/, "us-ascii"],
  [/^((cp|ms|windows)932|s(hift)?jis)$/, "shift_jis"],
  [/^((cp|ms|windows)949|uhc|euckr)$/, "euc-kr"],
  [/^(cp|ms|windows)936$/, "gbk"],
  [/^(cp|ms|windows)950$/, "big5"],
  [/^(?:cp|ms|win|windows)(125\d|874)$/, "windows-$1"],
  [/^iso8859(\d\d?)(?:(?:19|20)\d\d)?$/, "iso-8859-$1"],
  [/^(utf|euc|koi8)(16[lb]e|jp|r|u)$/, "$1-$2"],
  [/^macroman$/, "macintosh"],
];

/** Decoded here, whatever the platform has. Plain `utf-16` leaves the byte order to the input. */
const OWN = /^(utf-(8|16([lb]e)?)|iso-8859-1|us-ascii|windows-1252)$/;

/** The one name that this library uses for an encoding, or undefined if this runtime cannot decode it. */
export function resolveEncoding(label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[^a-z\d]/g, "");
  const alias = ALIASES.find(([pattern]) => pattern.test(bare));
  const name = alias ? bare.replace(alias[0], alias[1]) : label;
  if (OWN.test(name)) return name;
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}
