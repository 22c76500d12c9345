import { expect, test } from "vitest";
import { recordsSync, text } from "xmlsift";

const read = (spelling, selector = text("d").date()) => [...recordsSync(`<d>${spelling}</d>`, selector)][0];

test.each([
  ["Tue, 05 Mar 2024 09:10:00 CET", "2024-03-05T08:10Z"],
  ["Tue, 04 Jun 2024 09:10:00 cest", "2024-06-04T07:10Z"],
  ["Tue, 04 Jun 2024 09:10:00 (CEST)", "2024-06-04T07:10Z"],
  ["Tue, 04 Jun 2024 09:10:00 (first edition)", "2024-06-04T09:10Z"],
  ["Tue, 04 Jun 2024 09:10:00 CST", "2024-06-04T15:10Z"],
  ["Tue, 04 Jun 2024 09:10:00 GMT+0200", "2024-06-04T07:10Z"],
  ["Tue, 04 Jun 2024 09:10:00 UTC-3:30", "2024-06-04T12:40Z"],
  ["Tue, 04 Jun 2024 09:10:00 -0030", "2024-06-04T09:40Z"],
  ["Tue, 04 Jun 2024 09:10:00 +0530 IST", "2024-06-04T03:40Z"],
  ["Tue Jun 04 2024 09:10:00 GMT+0200 (Central European Summer Time)", "2024-06-04T07:10Z"],
  ["Tuesday, 04-Jun-24 09:10:00 GMT", "2024-06-04T09:10Z"],
  ["Tue Jun  4 09:10:00 2024", "2024-06-04T09:10Z"],
  ["Tue Jun 04 09:10:00 -0100 2024", "2024-06-04T10:10Z"],
  ["04/Jun/2024:09:10:00 +0200", "2024-06-04T07:10Z"],
  ["2024-06-04 09:10:00 UTC", "2024-06-04T09:10Z"],
  ["2024-06-04T09:10:00+02:00[Europe/Paris]", "2024-06-04T07:10Z"],
  ["2024/6/4 9:10", "2024-06-04T09:10Z"],
  ["2024:06:04 09:10:00", "2024-06-04T09:10Z"],
  ["June 2024", "2024-06-01T00:00Z"],
  ["Seg, 24 Set 2018 19:42:40 -0300", "2018-09-24T22:42:40Z"],
  ["Mar, 04 Jun 2024 09:10:00 +0200", "2024-06-04T07:10Z"],
  ["Di, 05 Mär 2024 09:10:00 MEZ", "2024-03-05T08:10Z"],
  ["2024 Jun 4", "2024-06-04T00:00Z"],
  ["Jun 04 2024 03:15 PM", "2024-06-04T15:15Z"],
  ["Jun 04 2024 12:15 AM", "2024-06-04T00:15Z"],
  ["Jun 04 2024 12:15PM EDT", "2024-06-04T16:15Z"],
  ["Sept. 1st, 2024 at 3 p.m.", "2024-09-01T15:00Z"],
  ["20240604091000 +0200", "2024-06-04T07:10Z"],
  ["202406040910 +0200", "2024-06-04T07:10Z"],
  ["20240604091005", "2024-06-04T09:10:05Z"],
  ["20240604T09:10:05", "2024-06-04T09:10:05Z"],
  ["+2024-06-04T00:00:00Z", "2024-06-04T00:00Z"],
  ["-0044-03-15", "-000044-03-15T00:00Z"],
  ["12024-06-04T09:10:00Z", "+012024-06-04T09:10Z"],
  ["+275760-09-13T00:00:00.000Z", "+275760-09-13T00:00Z"],
])("reads %j", (spelling, moment) => {
  expect(read(spelling).toISOString()).toBe(new Date(moment).toISOString());
});

// biome-ignore format: a table
const PLACES = {
  "Pacific/Honolulu": "HST", "America/Adak": "HST HDT", "America/Anchorage": "AKST AKDT", "America/Los_Angeles": "PST PDT",
  "America/Denver": "MST MDT", "America/Chicago": "CST CDT", "America/New_York": "EST EDT", "America/Bogota": "COT",
  "America/Lima": "PET", "America/St_Johns": "NST NDT", "America/Halifax": "- ADT", "America/Buenos_Aires": "ART",
  "America/Sao_Paulo": "BRST BRT", "America/Montevideo": "- UYT", "Europe/Lisbon": "WET WEST", "Europe/Paris": "CET CEST",
  "Europe/Berlin": "MEZ MESZ", "Europe/Brussels": "MET MEST", "Europe/Athens": "EET EEST", "Africa/Lagos": "WAT",
  "Africa/Maputo": "CAT", "Africa/Johannesburg": "SAST", "Africa/Nairobi": "EAT", "Asia/Jerusalem": "- IDT",
  "Europe/Moscow": "MSK", "Europe/Istanbul": "- TRT", "Asia/Karachi": "PKT", "Asia/Kathmandu": "NPT", "Asia/Bangkok": "ICT",
  "Asia/Jakarta": "WIB", "Asia/Makassar": "WITA", "Asia/Jayapura": "WIT", "Australia/Perth": "AWST", "Asia/Hong_Kong": "HKT",
  "Asia/Kuala_Lumpur": "MYT", "Asia/Manila": "PHT", "Asia/Singapore": "SGT", "Asia/Tokyo": "JST", "Asia/Seoul": "KST",
  "Australia/Adelaide": "ACDT ACST", "Australia/Sydney": "AEDT AEST", "Pacific/Auckland": "NZDT NZST",
};

test("a zone's name means what the runtime's time zone database says, in January and in July", () => {
  for (const [timeZone, names] of Object.entries(PLACES)) {
    const clock = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" });
    const [january, july = january] = names.split(" ");
    for (const year of [2013, 2018]) {
      for (const [time, name] of Object.entries({ [`${year}-01-15 12:00`]: january, [`${year}-07-15 12:00`]: july })) {
        if (name !== "-") expect(clock.format(read(`${time} ${name}`)), name).toBe(time);
      }
    }
  }
});

test.each([
  ["Tue, 04 Jun 2024 09:10:00 IST", /zone IST is ambiguous.*\.map\(\).*\.catch\(\)/],
  ["Tue, 04 Jun 2024 09:10:00 BST", /zone BST is ambiguous/],
  ["01/02/2024", /day and month is ambiguous.*\.map\(\)/],
  ["Tue, 06/04/2024 - 09:10", /day and month is ambiguous/],
  ["13.02.2024 10:00", /day and month is ambiguous/],
])("%j is an error that names the cause and the way out", (spelling, message) => {
  expect(() => read(spelling)).toThrow(message);
});

test.each([
  "Jun 04 2024 15:15 AM",
  "Jun 04 24",
  "15 Jan 10:20",
  "2024-01-15-05",
  "2024-01-05:00",
  "4 Jui 2024",
  "2024-01-150",
  "2024-01-00",
  "2024-01/15",
  "2024-01-15 1030",
  "100101120000",
  "1705314030000",
  "45000",
  "275761-01-01",
  "0000-00-00 10:00:00",
  "2024-06-04 09:10 CET CEST",
])("refuses %j", (spelling) => {
  expect(() => read(spelling)).toThrow(expect.objectContaining({ code: "invalid-value" }));
});

test.each(["0000-00-00 00:00:00", "0000-00-00", "0000-00-00T00:00:00Z"])("%j is missing", (spelling) => {
  expect(read(spelling, text("d").date().default("none"))).toBe("none");
});

test.each(["da", "de", "es", "fr", "it", "nb", "nl", "pt-BR", "sv"])(
  "reads the short names of the language %s",
  (tag) => {
    for (let month = 0; month < 12; month++) {
      for (let day = 10; day < 17; day++) {
        const date = new Date(Date.UTC(2024, month, day));
        const name = (part) => date.toLocaleDateString(tag, { [part]: "short", timeZone: "UTC" });
        expect(read(`${name("weekday")}, ${day} ${name("month")} 2024 00:00:00 +0000`)).toEqual(date);
      }
    }
  },
);
