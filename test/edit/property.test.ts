import fc from "fast-check";
import { expect, test } from "vitest";
import { attrs, type EditedElement, node, on, raw, stringify, XmlError, type XmlTree } from "xmlsift";
import { cut, random } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { utf16 } from "../support/parse.ts";
import { sized } from "../support/size.ts";
import { anyText, anyTree, meaning, treeOf } from "../write/arbitraries.ts";
import { run } from "./support.ts";

const RUNS = { seed: 5, numRuns: sized(40, 200) };

type Call = [method: Exclude<keyof EditedElement, "name" | "attr">, ...args: unknown[]];

function anyCall(name: fc.Arbitrary<string>, value: fc.Arbitrary<string>, content: fc.Arbitrary<unknown>) {
  return fc.oneof(
    fc.tuple(fc.constant("setAttr"), name, value),
    fc.tuple(fc.constantFrom("removeAttr", "rename"), name),
    { arbitrary: fc.tuple(fc.constantFrom("before", "after", "prepend", "append", "replace"), content), weight: 3 },
    fc.tuple(fc.constant("setText"), anyText),
    fc.tuple(fc.constant("remove")),
  ) as fc.Arbitrary<Call>;
}

/** For each element, by the number in its `n` attribute: the calls at its start tag, and those at its end tag. */
const anyPlan = (call: fc.Arbitrary<Call>, most: number) =>
  fc.array(fc.tuple(fc.array(call, { maxLength: most }), fc.array(call, { maxLength: most })), { minLength: 1 });
type Plan = [Call[], Call[]][];

/** A document of numbered elements, with text written in as few references as XML allows. */
function numbered(trees: (XmlTree | string)[]): string {
  let count = 0;
  const number = (child: XmlTree["children"][number]): XmlTree["children"][number] =>
    typeof child === "object" && "children" in child
      ? { ...child, attributes: { ...child.attributes, n: String(count++) }, children: child.children.map(number) }
      : child;
  return stringify(node("root", {}, trees.map(number)))
    .replace(/(?<!]])&gt;/g, ">")
    .replaceAll("&#13;", "\r");
}
const anyDocument = fc.array(fc.oneof(anyText, anyTree), { minLength: 1, maxLength: 6 }).map(numbered);

async function edit(bytes: Uint8Array, plan: Plan, seed: number) {
  const numbers = new WeakMap<EditedElement, number>();
  const act = (when: 0 | 1) => (element: EditedElement) => {
    if (when === 0) numbers.set(element, Number(element.attr("n")));
    for (const [method, ...args] of plan[(numbers.get(element) as number) % plan.length][when]) {
      Reflect.apply(element[method], element, args);
    }
  };
  const holds = plan.some(([, late]) => late.length > 0);
  const next = random(seed);
  const chunks = cut(bytes, () => 1 + Math.floor(next() * 60));
  return run(chunks, [on("*[@n]", act(0)), ...(holds ? [on(attrs("*[@n]"), act(1))] : [])]);
}

/** The same edits, made on a tree. Namespaces are left out of it. */
function model(tree: XmlTree, plan: Plan): XmlTree["children"] {
  const result = { ...tree, namespace: "", attributes: { ...tree.attributes } };
  result.children = tree.children.flatMap((child) =>
    typeof child === "object" && "children" in child ? model(child, plan) : [child],
  );
  const before: XmlTree["children"] = [];
  const after: XmlTree["children"] = [];
  let self: XmlTree["children"] = [result];
  const calls = plan[Number(tree.attributes.n) % plan.length]?.flat() ?? [];
  for (const [method, first, second] of calls as [Call[0], string, string][]) {
    if (method === "setAttr") result.attributes[first] = second;
    else if (method === "removeAttr") delete result.attributes[first];
    else if (method === "rename") result.name = first;
    else if (method === "before") before.push(first);
    else if (method === "after") after.unshift(first);
    else if (method === "prepend") result.children.unshift(first);
    else if (method === "append") result.children.push(first);
    else if (method === "setText") result.children = [first];
    else self = method === "replace" ? [first] : [];
  }
  result.attributes = Object.fromEntries(Object.entries(result.attributes).sort(([a], [b]) => (a < b ? -1 : 1)));
  return [...before, ...self, ...after];
}

async function read(bytes: Uint8Array): Promise<XmlTree> {
  const { events, error } = await outcome([bytes]);
  expect(error).toBeUndefined();
  return treeOf(events);
}

test("an edit of the bytes means what the same edit of the tree does", async () => {
  const leaf = anyText.map((text) => ({ ...node("new", {}, text), namespace: "" }));
  const call = anyCall(fc.constantFrom("a", "b", "é", "z"), anyText, fc.oneof(anyText, anyText, leaf));
  const property = fc.asyncProperty(anyDocument, anyPlan(call, 2), fc.nat(), async (xml, plan, seed) => {
    const input = seed % 2 ? utf16(`\uFEFF${xml}`) : Buffer.from(xml);
    const { bytes, error } = await edit(input, plan, seed);
    expect(error).toBeUndefined();
    const [expected] = model(await read(input), plan) as XmlTree[];
    const [actual] = model(await read(bytes), []) as XmlTree[];
    expect(meaning(actual)).toEqual(meaning(expected));
  });
  await fc.assert(property, RUNS);
});

test("any edit gives well-formed output or an XmlError", async () => {
  const name = fc.constantFrom("a", "p:a", "q:a", "xmlns", "xmlns:p", "xmlns:q", "xml:a");
  const value = fc.oneof(fc.constantFrom("urn:1", "urn:2"), anyText);
  const content = fc.oneof(
    anyText,
    anyText.map(raw),
    anyTree,
    name.map((text) => node(text)),
  );
  const outcomes = { accepted: 0, refused: 0 };
  const plans = anyPlan(anyCall(name, value, content), 1);
  const property = fc.asyncProperty(anyDocument, plans, fc.nat(), async (xml, plan, seed) => {
    const { bytes, error } = await edit(Buffer.from(xml), plan, seed);
    outcomes[error ? "refused" : "accepted"]++;
    if (error) expect(error).toBeInstanceOf(XmlError);
    else await read(bytes);
  });
  await fc.assert(property, RUNS);
  expect(outcomes.accepted).toBeGreaterThan(RUNS.numRuns * 0.4);
  expect(outcomes.refused).toBeGreaterThan(RUNS.numRuns * 0.04);
});
