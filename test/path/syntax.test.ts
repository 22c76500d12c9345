import { expect, test } from "vitest";
import { attr, attrs, element, text } from "xmlsift";
import { all } from "../select/support.ts";

function refusal(build: () => unknown): SyntaxError {
  try {
    build();
  } catch (error) {
    if (error instanceof SyntaxError) return error;
    throw error;
  }
  throw new Error("Expected a SyntaxError, but the path was accepted");
}

test.each([
  ["", 1],
  ["/", 2],
  ["a/", 3],
  ["a///b", 4],
  ["a b", 3],
  ["a|", 3],
  ["1a", 1],
  ["a/..", 3],
  ["a//.", 4],
  ["/../a", 2],
  ["a/text()", 3],
  ["count(a)", 1],
  ["(a|b)/c", 1],
  ["child::a", 6],
  ["a:b:c", 4],
  ["{urn:a", 1],
  ["a[", 3],
  ["a[0]", 3],
  ["a[last()]", 3],
  ["a[../b]", 3],
  ["a[@k+1]", 5],
  ["a[@k='v]", 6],
  ["a[contains(@k)]", 14],
  ["a[@k and]", 9],
  ["a/@k/b", 5],
  ["a/@k[1]", 5],
])("%j fails when it is built, shows column %i and points to xpath()", (path, column) => {
  const { message } = refusal(() => text(path));
  const lines = message.split("\n");
  const caret = lines.findIndex((line) => line.trim() === "^");
  expect(lines[caret - 1].slice(lines[caret].length - column)).toBe(path);
  expect(message).toContain("xpath()");
});

test("a function that paths lack is named", () => {
  expect(() => text("a[count(b) > 1]")).toThrow("count() is not supported");
  expect(() => text("a/text()")).toThrow("an element's path gives its text");
});

test("a path must end at what its selector reads", () => {
  const builds = [() => element("a/@k", {}), () => attrs("@k"), () => attr("a/k"), () => attr("."), () => attr("k[1]")];
  for (const build of builds) expect(build).toThrow(SyntaxError);
});

test.each([
  [" r / a [ @k = 'v' ] ", '<r><a k="v">1</a><a>2</a></r>'],
  [`a[@k="it's"]`, `<a k="it's">1</a>`],
  ["a[@k='x|y/[z]']", '<a k="x|y/[z]">1</a>'],
  ["a[@k='']", '<r><a k="">1</a><a>2</a></r>'],
  ["{http://e.example/a|b#c}a", '<a xmlns="http://e.example/a|b#c">1</a>'],
  ["a.b-c_d", "<a.b-c_d>1</a.b-c_d>"],
  ["größe/名前/𐍈", "<größe><名前><𐍈>1</𐍈></名前></größe>"],
  ["text/node/and", "<text><node><and>1</and></node></text>"],
  ["r/./a/.", "<r><a>1</a></r>"],
  ["a/@xml:lang", '<a xml:lang="1"/>'],
])("%j is a path", async (path, xml) => {
  expect(await all(xml, text(path))).toEqual(["1"]);
});
