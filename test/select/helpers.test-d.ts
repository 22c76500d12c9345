// Generic code around selectors. The types that give readable errors must not refuse any of it.
import { expectTypeOf, test, vi } from "vitest";
import {
  type AnySelector,
  element,
  type Infer,
  type NodeContext,
  records,
  recordsSync,
  type Selector,
  select,
  text,
  XmlParseStream,
} from "../../src/index.ts";

type Mode = "one" | "optional" | "many";

test("a helper can run any selector", () => {
  const ofValue = <T>(selector: AnySelector<T>) => records("", selector).toArray();
  const ofSelector = <S extends AnySelector>(selector: S) => recordsSync("", selector);
  const ofMode = <T, M extends Mode>(selector: Selector<T, M>) => select(selector);
  const ofEveryMode = (selector: Selector<string, Mode>) => records<string>("", selector);
  expectTypeOf(ofValue(text())).toEqualTypeOf<Promise<string[]>>();
  expectTypeOf(ofSelector(text().optional())).toEqualTypeOf<IterableIterator<unknown>>();
  expectTypeOf(ofMode(text()).readable).toEqualTypeOf<ReadableStream<string>>();
  expectTypeOf(ofEveryMode).returns.toExtend<AsyncIterable<string>>();
  expectTypeOf(records("", text().optional())).toExtend<AsyncIterable<string>>();
});

test("a helper can pipe through any selector", () => {
  const { readable } = new XmlParseStream();
  const ofMode = <T, M extends Mode>(selector: Selector<T, M>) => readable.pipeThrough(selector);
  const ofEveryMode = (selector: Selector<string, Mode>) => readable.pipeThrough(selector);
  expectTypeOf(ofMode(text())).toEqualTypeOf<ReadableStream<string>>();
  expectTypeOf(ofEveryMode(text().optional())).toEqualTypeOf<ReadableStream<string>>();
  expectTypeOf(text().many()).toExtend<Selector<unknown, Mode>>();
});

test("a helper can pass fields or a callback on", () => {
  const ofFields = <F extends Record<string, AnySelector>>(fields: F) => element("a", fields);
  const ofResult = <T>(callback: (node: NodeContext) => T): Selector<T> => element("a", callback);
  const ofCallback = <C extends (node: NodeContext) => number>(callback: C) => element("a", callback);
  const record = ofFields({ length: text().int() });
  expectTypeOf<Infer<typeof record>>().toEqualTypeOf<{ length: number }>();
  expectTypeOf(ofResult(() => 1)).toEqualTypeOf<Selector<number>>();
  expectTypeOf(ofCallback(() => 1)).toEqualTypeOf<Selector<number>>();
  expectTypeOf(element("a", vi.fn<() => number>())).toEqualTypeOf<Selector<number>>();
});

test("type arguments can be written out", () => {
  const fields = { t: text() };
  expectTypeOf(element<typeof fields>("a", fields)).toEqualTypeOf<Selector<{ t: string }>>();
  expectTypeOf(element<{ n?: number }>("a", (_node) => ({}))).toEqualTypeOf<Selector<{ n?: number }>>();
  const annotated: Selector<{ kind: "a" }> = element("a", (_node) => ({ kind: "a" }));
  expectTypeOf(annotated).not.toBeAny();
});

test("a helper can convert any text", () => {
  const ofText = <T extends string>(selector: Selector<T>) => selector.trim().int();
  const ofEither = (selector: Selector<string, "one" | "optional">) => selector.int();
  expectTypeOf(ofText(text())).toEqualTypeOf<Selector<number>>();
  expectTypeOf(ofEither(text())).toEqualTypeOf<Selector<number, "one" | "optional">>();
});
