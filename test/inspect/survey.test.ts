import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as xmlsift from "xmlsift";
import {
  buildSelector,
  flatFields,
  likelyRecord,
  needsEntities,
  recordFields,
  Survey,
  type SurveyPath,
  selectorCode,
} from "../../src/inspect/index.ts";
import { parse } from "../../src/stream/drive.ts";
import { readSource } from "../../src/stream/source.ts";
import { sized } from "../support/size.ts";
import { anyTree } from "../write/arbitraries.ts";

const { element, recordsSync, stringify } = xmlsift;

async function surveyOf(source: string | string[], most?: number): Promise<Survey> {
  const survey = new Survey(most);
  await readSource(source, {}, ({ feed }) => parse(feed, {}, survey, undefined)).read();
  return survey;
}

async function recordOf(xml: string): Promise<SurveyPath> {
  return likelyRecord(await surveyOf(xml)) as SurveyPath;
}

function rows(survey: Survey): unknown[] {
  return survey.paths.map(({ path, count, sample }) => [path, count, sample]);
}

/** The selector that a module from `selectorCode` exports. */
function evaluate(code: string): ReturnType<typeof buildSelector> {
  const body = code
    .replace(/^import (.*) from "xmlsift";/, "const $1 = xmlsift;")
    .replace(/export const \w+ =/, "return");
  return new Function("xmlsift", body)(xmlsift);
}

describe("a survey", () => {
  test("samples the first value that is not blank, however the input is cut", async () => {
    const xml = `<r><a> </a><a>x\n &amp; <![CDATA[y]]></a><a>z</a><b>${"é".repeat(99)}</b></r>`;
    const expected = [
      ["/r", 1, ""],
      ["/r/a", 3, "x & y"],
      ["/r/b", 1, `${"é".repeat(60)}…`],
    ];
    expect(rows(await surveyOf(xml))).toEqual(expected);
    expect(rows(await surveyOf([...xml]))).toEqual(expected);
  });

  test("tells names apart by namespace, not by prefix", async () => {
    const survey = await surveyOf('<r xmlns:p="u" xmlns:q="u"><p:a/><q:a/><a/></r>');
    expect(rows(survey).slice(1)).toEqual([
      ["/r/{u}a", 2, ""],
      ["/r/{}a", 1, ""],
    ]);
  });

  test("keeps exact counts when its list is full", async () => {
    const survey = await surveyOf('<r><a/><b k="1"><a/></b><a/></r>', 2);
    expect([rows(survey).at(-1), survey.unlisted]).toEqual([["/r/a", 2, ""], 3]);
  });

  test("notes entities that need a DTD", async () => {
    const { paths } = await surveyOf('<!DOCTYPE r SYSTEM "r.dtd"><r><a>&e;</a><b k="&e;"/><c>&amp;</c></r>');
    expect(paths.map(needsEntities)).toEqual([true, true, true, false]);
  });
});

test.each([
  ["/r/i", `<r>${"<i><t/><t/><t/></i>".repeat(10)}</r>`],
  ["/r/group/i", `<r>${`<group>${'<i k="1"/>'.repeat(50)}</group>`.repeat(2)}</r>`],
  ["/envelope/body/reply", "<envelope><body><reply><a/><b/></reply></body></envelope>"],
  ["/r", "<r/>"],
])("the likely record is %s", async (path, xml) => {
  expect((await recordOf(xml)).path).toBe(path);
});

describe("the selector", () => {
  const xml = '<r><i id="1" x-y="a"><n><f>A</f></n><t>1</t><t>2</t><p>a <b>b</b></p></i><i id="2"><p>c</p></i></r>';

  test("has optional and many as the data has them", async () => {
    const record = await recordOf(xml);
    expect(selectorCode(record.path, recordFields(record))).toBe(`import { attr, element, text } from "xmlsift";

export const iSelector = element("/r/i", {
  id: attr("id"),
  xY: attr("x-y").optional(),
  n: element("n", {
    f: text("f"),
  }).optional(),
  t: text("t").many(),
  p: text("p"),
});
`);
  });

  test("can be flattened into columns", async () => {
    const record = await recordOf(xml);
    const [first] = recordsSync(xml, buildSelector(record.path, flatFields(recordFields(record))));
    expect(first).toEqual({ id: "1", xY: "a", nF: "A", t: ["1", "2"], p: "a b" });
  });

  test("of any path in any document reads each of its elements, as code and as a value", async () => {
    const holds = fc.asyncProperty(fc.array(anyTree, { maxLength: 3 }), async (children) => {
      const document = stringify({ name: "r", namespace: "", attributes: {}, children });
      for (const record of (await surveyOf(document)).paths) {
        const { path, count } = record;
        const fields = recordFields(record);
        const built = [...recordsSync(document, buildSelector(path, fields))];
        expect([...recordsSync(document, element(path, {}))]).toHaveLength(count);
        expect(built).toHaveLength(count);
        expect([...recordsSync(document, evaluate(selectorCode(path, fields)))]).toEqual(built);
      }
    });
    await fc.assert(holds, { seed: 6, numRuns: sized(20, 100) });
  });
});
