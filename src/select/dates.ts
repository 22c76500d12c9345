// `Date.parse` is no use here: it takes 30 February, reads a time with no zone as local, and differs among runtimes.

const ZONE = "(Z|[+-]\\d\\d(?::?\\d\\d)?)";
const ISO_EXTENDED = new RegExp(
  `^(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:[T ](\\d\\d)(?::(\\d\\d)(?::(\\d\\d)(?:[.,](\\d+))?)?)? ?${ZONE}?|(Z|[+-]\\d\\d:\\d\\d))?)?)?$`,
  "i",
);
const ISO_BASIC = new RegExp(
  `^(\\d{4})(\\d\\d)(\\d\\d)(?:T(\\d\\d)(\\d\\d)(?:(\\d\\d)(?:[.,](\\d+))?)?${ZONE}?)?$`,
  "i",
);
/** https://www.rfc-editor.org/rfc/rfc822#section-5, with the four-digit years of RFC 1123. */
const RFC_822 =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ?)?(\d\d?) ([a-z]{3,9}) (\d\d|\d{4})(?: (\d\d?):(\d\d)(?::(\d\d))?(?: ?([a-z]+|[+-]\d\d:?\d\d))?(?: \([^()]*\))?)?$/i;

const MONTHS = "january february march april may june july august september october november december".split(" ");

/** Minutes ahead of UTC, or NaN. */
function zoneOffset(zone = "Z"): number {
  if (/^(z|utc?|gmt)$/i.test(zone)) return 0;
  const [, region, season] = /^([ECMP])([SD])T$/.exec(zone.toUpperCase()) ?? [];
  if (region) return (Number(season === "D") - 5 - "ECMP".indexOf(region)) * 60;
  const [, sign, hours, minutes = 0] = /^([+-])([01]\d|2[0-3]):?([0-5]\d)?$/.exec(zone) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function build(parts: (string | number | undefined)[], fraction = "", zone?: string): Date | undefined {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts.map((part) =>
    part === undefined ? part : Number(part),
  );
  const millisecond = Number(fraction.padEnd(3, "0").slice(0, 3));
  const date = new Date(0);
  date.setUTCFullYear(year as number, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  const isEndOfDay = hour === 24 && minute + second + millisecond === 0;
  if ((hour > 23 && !isEndOfDay) || minute > 59 || second > 60) return undefined;
  return Number.isNaN(date.setUTCHours(hour, minute - zoneOffset(zone), second, millisecond)) ? undefined : date;
}

/** The moment that an ISO 8601 or RFC 822 date names, in UTC where it has no zone. */
export function parseDate(text: string): Date | undefined {
  const iso = ISO_EXTENDED.exec(text) ?? ISO_BASIC.exec(text);
  if (iso) return build(iso.slice(1, 7), iso[7], iso[8] ?? iso[9]);
  const [, day, name, digits, hour, minute, second, zone] = RFC_822.exec(text.replace(/\s+/g, " ")) ?? [];
  if (!day) return undefined;
  const year = Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 50 ? 2000 : 1900);
  const month = MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
  return build([year, month, day, hour, minute, second], "", zone);
}
