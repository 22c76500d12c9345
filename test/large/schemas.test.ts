// `check --xsd --record` on schemas of the shapes that banks and sitemaps use. The judge is xmllint on the whole file.
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Folder, useCommand } from "../cli/support.ts";

useCommand();

const schema = (namespace, content) =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="${namespace}" targetNamespace="${namespace}"
    elementFormDefault="qualified">${content}</schema>`;

/** As in ISO 20022, only the root is global, and every other element is declared in a named type. */
const STATEMENT = {
  record: "Ntry",
  schemas: {
    "main.xsd": schema(
      "urn:bank",
      `<element name="Document" type="t:Document"/>
      <complexType name="Document"><sequence><element name="Stmt" type="t:Statement"/></sequence></complexType>
      <complexType name="Statement"><sequence><element name="Ntry" type="t:Entry" maxOccurs="unbounded"/></sequence></complexType>
      <complexType name="Entry"><sequence>
        <element name="Amt" type="t:Amount"/>
        <choice><element name="Dt" type="date"/><element name="DtTm" type="dateTime"/></choice>
        <any namespace="##other" processContents="lax" minOccurs="0"/>
      </sequence></complexType>
      <complexType name="Amount"><simpleContent><extension base="decimal">
        <attribute name="Ccy" type="t:Currency" use="required"/>
      </extension></simpleContent></complexType>
      <simpleType name="Currency"><restriction base="string"><pattern value="[A-Z]{3}"/></restriction></simpleType>`,
    ),
  },
  around: ['<Document xmlns="urn:bank"><Stmt>', "</Stmt></Document>"],
  sound: '<Ntry><Amt Ccy="EUR">12.50</Amt><Dt>2024-01-02</Dt></Ntry>',
  // biome-ignore format: a table
  changes: [
    ["EUR", "eur"], [' Ccy="EUR"', ""], ["12.50", " 1 "], ["12.50", "<![CDATA[1]]>&#50;"], ["12.50", "1,5"],
    ["01-02", "02-30"], ["<Ntry>", '<Ntry k="1">'], ["<Ntry>", "<Ntry>text"], ["<Dt>", '<Dt xmlns="">'],
    ["</Ntry>", '<q xmlns="urn:q"/></Ntry>'], ["</Ntry>", "<q/></Ntry>"], ["<Amt", "<!--c--><?p?><Amt"],
  ],
};

const SITEMAP = {
  record: "url",
  schemas: {
    "main.xsd": schema(
      "urn:sitemap",
      `<import namespace="urn:image" schemaLocation="image.xsd"/>
      <element name="urlset"><complexType><sequence><element name="url" maxOccurs="unbounded"><complexType><sequence>
        <element name="loc"><simpleType><restriction base="anyURI"><minLength value="12"/></restriction></simpleType></element>
        <element name="lastmod" minOccurs="0"><simpleType><union memberTypes="date dateTime"/></simpleType></element>
        <any namespace="##other" minOccurs="0" maxOccurs="unbounded"/>
      </sequence></complexType></element></sequence></complexType></element>`,
    ),
    "image.xsd": schema("urn:image", '<element name="image" type="anyURI"/>'),
  },
  around: ['<urlset xmlns="urn:sitemap" xmlns:i="urn:image">', "</urlset>"],
  sound: "<url><loc>https://example.com/a</loc><lastmod>2024-01-02</lastmod><i:image/></url>",
  // biome-ignore format: a table
  changes: [
    ["https://example.com", ""], ["01-02", "01-02T10:00:00Z"], ["01-02", "1-2"], ["i:image", "i:video"],
    ["i:image", "image"], ["<i:image/>", ""], ["<lastmod>2024-01-02</lastmod>", ""],
  ],
};

const linesAtFault = (report) => [...new Set(report.match(/^in\.xml:\d+/gm))];

test.skipIf(spawnSync("xmllint", ["--version"]).error).each([STATEMENT, SITEMAP])(
  "each $record gets the verdict that xmllint gives it",
  async ({ record, schemas, around: [head, tail], sound, changes }) => {
    const choices = fc.sample(fc.subarray(changes, { maxLength: 2 }), { seed: 1, numRuns: 2000 });
    const records = choices.map((chosen) => chosen.reduce((xml, [from, to]) => xml.replace(from, to), sound));
    const folder = new Folder({ ...schemas, "in.xml": [head, ...records, tail].join("\n") });
    const options = { cwd: folder.path, encoding: "utf8", maxBuffer: 2 ** 24 };
    const expected = linesAtFault(spawnSync("xmllint", ["--noout", "--schema", "main.xsd", "in.xml"], options).stderr);
    expect(expected.length).toBeGreaterThan(500);
    expect(expected.length).toBeLessThan(1500);
    const { status, err } = await folder.run(`check --xsd main.xsd --record ${record} in.xml`);
    expect(status).toBe(1);
    expect(linesAtFault(err)).toEqual(expected);
  },
);
