import fc from "fast-check";
import fontoxpath from "fontoxpath";
import { parseXmlDocument, serializeToWellFormedString } from "slimdom";
import { expect, test } from "vitest";
import { element, recordsSync } from "xmlsift";
import { xpath } from "xmlsift/xpath";
import { sized } from "../support/size.ts";

const attributes = fc.subarray([' id="k"', ' p:id="2"', ' xml:lang="en"', ' ref="k"']).map((some) => some.join(""));
const { content } = fc.letrec((tie) => ({
  content: fc.array(tie("node"), { maxLength: 4 }).map((nodes) => nodes.join("")),
  node: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("t", " ", "é", "<!--c-->", "<?a d?>", "<a/>"),
    fc
      .tuple(fc.constantFrom("a", "b", "p:a"), attributes, tie("content"))
      .map(([name, own, inside]) => `<${name}${own}>${inside}</${name}>`),
  ),
}));

const AXES = `child descendant descendant-or-self parent ancestor ancestor-or-self following following-sibling
  preceding preceding-sibling self attribute`.split(/\s+/);
const TESTS = ["node()", "*", "a", "p:a", "*:id", "text()", "comment()", "processing-instruction(a)"];
const EVERY = "(/ | //node() | //@*)";
const FUNCTIONS = [
  ...["string", "name", "local-name", "namespace-uri", "node-name", "path", "has-children"].map((name) => `${name}(.)`),
  "lang('en')",
  "count(root()/*)",
  "deep-equal(., (//a)[1])",
  ". << (//b)[1]",
  ". instance of document-node()",
];

const EXPRESSIONS = [
  ...AXES.map((axis) => `${EVERY} ! string-join((${TESTS.map((kind) => `${axis}::${kind} ! path(), '|'`)}), ' ')`),
  ...FUNCTIONS.map((call) => `${EVERY} ! (${call})`),
  "id('k') ! path(), innermost(//*) ! path(), outermost(//a) ! path(), //*[@id = 'k'][last()] ! path()",
  "(//a | //b | //text() | //@*) ! path(), (//* except //a) ! path()",
  "(/ | //node()) ! serialize(.)",
];

test.each(EXPRESSIONS)("a record's tree answers as a DOM does: %s", (expression) => {
  const selector = element("/r", { items: xpath(expression).many() });
  const options = {
    namespaceResolver: (prefix) => (prefix === "p" ? "urn:p" : null),
    xmlSerializer: { serializeToString: serializeToWellFormedString },
  };
  fc.assert(
    fc.property(content, (inside) => {
      const xml = `<r xmlns:p="urn:p">${inside}</r>`;
      const root = parseXmlDocument(xml).documentElement;
      root.removeAttribute("xmlns:p");
      const expected = fontoxpath.evaluateXPathToStrings(`(${expression}) ! string()`, root, null, {}, options);
      expect([...recordsSync(xml, selector)]).toEqual([{ items: expected }]);
    }),
    { seed: 1, numRuns: sized(6, 25) },
  );
});
