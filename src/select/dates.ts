// Reads the spellings of a date that have one meaning. `Date.parse` is no use here: it takes 30 February, reads a time
// with no zone as local, and differs among runtimes.

/** Each is rewritten in turn, until the text starts with the year, the month and the day. */
const REWRITES: [spelling: RegExp, replacement: string][] = [
  [/\s+/g, " "],
  // The day of the week adds nothing. In another language it is known by its place, as in "Seg, 24 Set 2018".
  [/^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? ?|^\p{L}{2,4}\.?, (?=\d\d?\.? \p{L})/u, ""],
  [/É/, "E"],
  [/Ä/, "A"],
  [/Û/, "U"],
  // June 2024, 2024 and 2024-06 stand for their first day.
  [/^([A-Z]+)\.?,? (\d{4})$/, "$2-$1-01"],
  [/^-?\d{4}$/, "$&-01"],
  [/^-?\d{4}-\d\d$/, "$&-01"],
  // 20240604T0910 and 20240604091000. Twelve digits with nothing else could be a count of milliseconds.
  [/^(?!\d{12}$)(\d{8})T?(\d\d)(\d\d)(?=\d\d|\D|$)/, "$1T$2:$3"],
  [/^(\d{8}T\d\d:\d\d)(?=\d)/, "$1:"],
  [/^(\d{4})(\d\d)(\d\d)/, "$1-$2-$3"],
  // Jun 4 09:10:00 UTC 2024, as C and the date command print it.
  [/^([A-Z]+ \d\d?)( \d\d?:.*)( \d{4})$/, "$1$3$2"],
  // June 4th, 2024
  [/^([A-Z]+)\.? (\d\d?)(?:ST|ND|RD|TH)?,? (\d{4})/, "$3-$1-$2"],
  // 4 Jun 2024 and 04-Jun-24: https://www.rfc-editor.org/rfc/rfc822#section-5
  [/^(\d\d?)(?:ST|ND|RD|TH|\.)?[ /-]([A-Z]+)\.?,?[ /-](\d{4}|\d\d(?!:))/, "$3-$2-$1"],
  [/^[0-4]\d-[A-Z]/, "20$&"],
  [/^\d\d-[A-Z]/, "19$&"],
];

const DAY = /^([+-]?\d{4,6})([-/.: ])(\d\d?|[A-Z]{3,9})\2(\d\d?)(?!\d|-\d+$)(.*)/;
const TIME =
  /^(?:(?:T|:(?=\d\d:)|,? (?:AT |- )?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(?: ?([AP])\.?M\b\.?)?)? ?(.*)/;
/** An offset settles the matter, whatever name follows it. */
const OFFSET = /^(?:GMT|UTC?)? ?([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?(?: [A-Z]+|\[.*\])?$/;

const MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split(" ");

/** For each month, the short names in the languages of western Europe that are not the start of its English name. */
const OTHER_MONTHS = (
  "ENE GEN JANV,FEV FEVR,MARS MARZ MRT MRZ,ABR AVR,MAG MAI MAJ MEI,GIU JUIN JUNI," +
  "JUIL JULI LUG,AGO AOUT,SET,OKT OTT OUT,,DES DEZ DIC"
).split(",");

/**
 * The names of zones, each group before its hours ahead of UTC. Names that several zones share, such as IST, BST and
 * AST, are left out. RFC 822 gives the American ones their meaning.
 */
const ZONES =
  " HST -10 AKST HDT -9 PST AKDT -8 MST PDT -7 CST MDT -6 EST CDT COT PET -5 EDT -4 NST -3.5 ADT ART BRT UYT -3" +
  " NDT -2.5 BRST -2 Z UT UTC GMT WET 0 CET MET MEZ WEST WAT 1 CEST MEST MESZ EET CAT SAST 2 EEST EAT IDT MSK TRT 3" +
  " MSD 4 PKT 5 NPT 5.75 ICT WIB 7 AWST HKT MYT PHT SGT WITA 8 JST KST WIT 9 ACST 9.5 AEST 10 ACDT 10.5 AEDT 11" +
  " NZST 12 NZDT 13";

/** Minutes ahead of UTC, or NaN. `day` is the date as a number, such as 20240604. */
function zoneOffset(zone: string, day: number): number {
  const [, sign, hours, minutes = 0] = OFFSET.exec(zone) ?? [];
  if (sign) return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
  // Moscow kept summer time all year between these days, under the name of its winter time.
  if (zone === "MSK" && day >= 20110327 && day < 20141026) return 240;
  const at = /^[A-Z]+$/.test(zone) ? ZONES.indexOf(` ${zone} `) : -1;
  return at < 0 ? Number.NaN : Number.parseFloat(ZONES.slice(at).replace(/^[A-Z ]+/, "")) * 60;
}

/**
 * The moment that a date names, in UTC where it has no zone. For a spelling with several meanings the result is a
 * sentence that says so, and for any other text it is undefined.
 */
export function parseDate(text: string): Date | string | undefined {
  let rewritten = text.toUpperCase();
  // Most dates are in ISO 8601's usual form, which needs no rewriting.
  if (!/^\d{4}-\d\d-\d\dT\S+$/.test(rewritten)) {
    for (const [spelling, replacement] of REWRITES) rewritten = rewritten.replace(spelling, replacement);
  }
  const [, year, , monthText, day, rest] = DAY.exec(rewritten) ?? [];
  if (!year) return /^\d\d?[-/.]\d\d?[-/.]\d\d/.test(rewritten) ? "The order of day and month is ambiguous" : undefined;
  const isMonth = (name: string, n: number): boolean =>
    name.startsWith(monthText) || OTHER_MONTHS[n].split(" ").includes(monthText);
  const month = Number(monthText) || MONTHS.findIndex(isMonth) + 1;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), month - 1, Number(day));
  if (date.getUTCMonth() !== month - 1) return undefined;

  const [, hourText = 0, minute = 0, second = 0, fraction = "", half, zoneText] = TIME.exec(rest) as (
    | string
    | undefined
  )[];
  let hour = Number(hourText);
  if (half === "A" && hour > 12) return undefined;
  if (half && hour <= 12) hour = (hour % 12) + (half === "P" ? 12 : 0);
  const millisecond = Number(fraction.padEnd(3, "0").slice(0, 3));
  const isEndOfDay = hour === 24 && Number(minute) + Number(second) + millisecond === 0;
  if ((hour > 23 && !isEndOfDay) || Number(minute) > 59 || Number(second) > 60) return undefined;

  // What is in brackets is a comment, unless it is all that names the zone.
  const zone = (zoneText as string).replace(/^\(([A-Z]{2,3}T|UTC|MSK)\)$| ?\([^()]*\)$/, "$1") || "Z";
  const offset = zoneOffset(zone, Number(year) * 10000 + month * 100 + Number(day));
  if (!Number.isNaN(date.setUTCHours(hour, Number(minute) - offset, Number(second), millisecond))) return date;
  return /^[A-Z]+$/.test(zone) ? `The time zone ${zone.slice(0, 9)} is ambiguous or unknown` : undefined;
}
