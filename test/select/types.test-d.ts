import * as v from "valibot";
import { expectTypeOf, test } from "vitest";
import { z } from "zod";
import {
  attr,
  attrs,
  type CloseInfo,
  element,
  type Infer,
  onClose,
  oneOf,
  type Selector,
  text,
} from "../../src/index.ts";

declare function infer<S extends Parameters<typeof onClose>[0]>(selector: S): Infer<S>;

/** True only for the very same type, so an intersection is not the plain object that it amounts to. */
type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

test("a record is one flat, mutable object, with optional keys", () => {
  const fields = { id: attr("id").int(), note: text("note").optional() } as const;
  const record = element("a", { ...fields, inner: element("b", fields).many(), meta: attrs() });
  type Expected = {
    id: number;
    note?: string;
    inner: { id: number; note?: string }[];
    meta: Record<string, string>;
  };
  expectTypeOf<Identical<Infer<typeof record>, Expected>>().toEqualTypeOf<true>();
  expectTypeOf<Identical<{ a: 1 } & { b: 1 }, { a: 1; b: 1 }>>().toEqualTypeOf<false>();
});

test("conversions", () => {
  expectTypeOf(infer(text().trim())).toEqualTypeOf<string>();
  expectTypeOf(infer(text().trim().number())).toEqualTypeOf<number>();
  expectTypeOf(infer(text().bigint())).toEqualTypeOf<bigint>();
  expectTypeOf(infer(text().boolean())).toEqualTypeOf<boolean>();
  expectTypeOf(infer(text().date())).toEqualTypeOf<Date>();
  expectTypeOf(infer(text().optional().int())).toEqualTypeOf<number | undefined>();
  expectTypeOf(infer(text().default("0").int())).toEqualTypeOf<number>();
  expectTypeOf(infer(text().many().int())).toEqualTypeOf<number[]>();
  // @ts-expect-error: a number is not text
  text().int().trim();
  // @ts-expect-error: nor is a record
  element("a", {}).date();
});

test("optional, default and many", () => {
  expectTypeOf(infer(text().default("home"))).toEqualTypeOf<string>();
  expectTypeOf(infer(text().int().default(0))).toEqualTypeOf<number>();
  expectTypeOf(infer(text().boolean().default(false))).toEqualTypeOf<boolean>();
  expectTypeOf(infer(text().date().default(null))).toEqualTypeOf<Date | null>();
  expectTypeOf(infer(text().optional().default("d"))).toEqualTypeOf<string>();
  expectTypeOf(infer(text().int().many())).toEqualTypeOf<number[]>();
  expectTypeOf(infer(text().many().default([]))).toEqualTypeOf<string[]>();
  expectTypeOf(infer(element("a", { t: text().many().optional() }))).toEqualTypeOf<{ t?: string[] }>();
});

test("map and filter", () => {
  const isKind = (value: string): value is "a" | "b" => value === "a" || value === "b";
  const length = (value: { length: number }): number => value.length;
  expectTypeOf(infer(text().map((value) => value.split(",")))).toEqualTypeOf<string[]>();
  expectTypeOf(infer(text().many().map(length))).toEqualTypeOf<number>();
  expectTypeOf(infer(element("a", { n: text().optional().map(length) }))).toEqualTypeOf<{ n?: number }>();
  expectTypeOf(infer(text().filter(isKind))).toEqualTypeOf<"a" | "b">();
  expectTypeOf(infer(text().many().filter(isKind))).toEqualTypeOf<("a" | "b")[]>();
  const tags = text().many();
  expectTypeOf(infer(tags.filter((tag) => tag.startsWith("a")))).toEqualTypeOf<string[]>();
});

test("validate takes the schema's output", () => {
  const item = element("i", { id: attr("id") });
  const zod = item.validate(z.object({ id: z.string().transform(Number) }));
  const valibot = item.validate(v.object({ id: v.pipe(v.string(), v.transform(Number)) }));
  expectTypeOf<Infer<typeof zod>>().toEqualTypeOf<{ id: number }>();
  expectTypeOf<Infer<typeof valibot>>().toEqualTypeOf<{ id: number }>();
  expectTypeOf(infer(text().validate(z.enum(["a", "b"])))).toEqualTypeOf<"a" | "b">();
  // @ts-expect-error: not a schema
  item.validate((value: unknown) => value);
});

test("onClose gives its result, awaited", () => {
  const located = onClose(text().int(), async (value, info) => ({ value, info }));
  expectTypeOf<Infer<typeof located>>().toEqualTypeOf<{ value: number; info: CloseInfo }>();
  expectTypeOf<keyof CloseInfo>().toEqualTypeOf<"name" | "path" | "line" | "column" | "offset">();
  const size = onClose(text().optional(), (value) => value.length);
  expectTypeOf(infer(element("a", { size }))).toEqualTypeOf<{ size?: number }>();
});

test("oneOf is a discriminated union", () => {
  const part = infer(oneOf({ node: element("node", { id: attr("id").int() }), note: text("note") }));
  expectTypeOf(part).toEqualTypeOf<{ kind: "node"; value: { id: number } } | { kind: "note"; value: string }>();
  if (part.kind === "node") expectTypeOf(part.value.id).toBeNumber();
});

test("the callback form gives what its callback returns", () => {
  const values = element("a", (node) => {
    const values: string[] = [];
    node.attrs((name, value) => values.push(name, value));
    node.element("b", (b) => b.text((value) => values.push(value)));
    return values;
  });
  expectTypeOf<Infer<typeof values>>().toEqualTypeOf<string[]>();
});

test("a selector can be annotated, and passed where a wider one is wanted", () => {
  const wider: Selector<{ id: string }> = element("a", { id: attr("id"), title: text("title") });
  expectTypeOf(infer(wider)).toEqualTypeOf<{ id: string }>();
  // @ts-expect-error: a path is not a selector
  element("a", { id: "@id" });
});
