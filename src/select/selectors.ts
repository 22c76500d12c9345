// The functions that make selectors, other than captures.

import { type CloseInfo, type Definition, type Op, type Reader, Reads } from "../describe/definition.ts";
import type { NodeContext } from "../describe/node-context.ts";
import { ABSOLUTE, type Ending, parsePath } from "../path/syntax.ts";
import {
  type AnySelector,
  type Changed,
  definitionOf,
  type Mode,
  type ModeOf,
  needFunction,
  Selector,
  type Value,
  withOp,
} from "./selector.ts";

/** The selectors for the keys of a record. */
export type Fields = Record<string, AnySelector>;

/** Makes a hover show one plain object, in place of the way in which it was worked out. */
type Flat<T> = { [K in keyof T]: T[K] } & {};

/** The record that a field map makes. */
export type RecordOf<F extends Fields> = Flat<
  { -readonly [K in keyof F as ModeOf<F[K]> extends "optional" ? never : K]: Value<F[K]> } & {
    -readonly [K in keyof F as ModeOf<F[K]> extends "optional" ? K : never]?: Value<F[K]>;
  }
>;

/** What `oneOf` makes. */
export type OneOf<F extends Fields> = { [K in keyof F]: { kind: K; value: Value<F[K]> } }[keyof F] & {};

/**
 * Demands an extra argument where `element` is not given a function. The compiler then sets the callback's overload
 * aside, and reports a bad field as one plain error in place of "No overload matches". `Length` tells a function even
 * where its type is generic, and `Given` is unknown while a function that is written in place has yet to be typed.
 */
type ExtraUnlessFunction<Given, Length> = [Length] extends [number] ? [] : unknown extends Given ? [] : [never];

/** A selector that reads what a path matches. */
export function selectorFor<T>(source: string, reader: Reader, ending: Ending = "element"): Selector<T> {
  const path = parsePath(source, ending);
  const isAncestor = path.routes.some(({ up, steps, attribute }) => up > 0 && steps.length === 0 && !attribute);
  if (isAncestor && reader.reads !== Reads.Attributes) {
    throw new SyntaxError(
      `The ancestor "${source}" has not ended when its record opens. Name what is in it, as in ../title`,
    );
  }
  return new Selector({ targets: [{ path, reader, ops: [] }], many: false, ops: [], optional: false });
}

/** A copy, since the caller may change the object before a lazy selector is run. */
function mapOf(fields: Fields): Fields {
  if (typeof fields === "object" && fields) return { ...fields };
  throw new TypeError(`Expected an object of selectors, found ${typeof fields}`);
}

function entries(fields: Fields): [string, Definition][] {
  return Object.entries(fields).map(([key, selector]) => [key, definitionOf(selector, `"${key}" to be a selector`)]);
}

/** On a selector from `lazy`, whose definition cannot be had yet: `lazy` itself, to put off what is made from it. */
export const PUT_OFF: unique symbol = Symbol("lazy");

type PutOff = (make: () => AnySelector) => AnySelector;

function putOffFor(parts: unknown[]): PutOff | undefined {
  return (parts as { [PUT_OFF]?: PutOff }[]).find((part) => part?.[PUT_OFF])?.[PUT_OFF];
}

/** Makes a selector from others: now, or where one of them is lazy, when it is first run. */
export function madeFrom<S extends AnySelector>(parts: unknown[], define: () => Definition): S {
  const make = (): AnySelector => new Selector(define());
  return (putOffFor(parts)?.(make) ?? make()) as S;
}

function checkField(field: [string, Definition]): [string, Definition] {
  const [key, { targets, choices }] = field;
  for (const choice of choices ?? []) checkField([key, choice]);
  for (const { path, reader } of targets) {
    if (reader.topOnly) throw new TypeError(`"${key}" works only as the top-level selector, and not as a field`);
    if (path.routes.some(({ up, steps }) => up === ABSOLUTE && steps[0]?.deep)) {
      throw new SyntaxError(`"${path.source}" would search the whole document. To search the record, start with ".//"`);
    }
  }
  return field;
}

/**
 * Makes a plain object from each matching element, with a selector for each key. In place of the fields, a callback
 * can register handlers at each start tag; what it returns is the value, at the end tag.
 *
 * @example
 * ```ts
 * import { attr, element, records, text } from "xmlsift";
 *
 * const book = element("book", { id: attr("id"), title: text("title") });
 * const books = await records('<shelf><book id="1"><title>Emma</title></book></shelf>', book).toArray();
 * console.log(JSON.stringify(books)); // [{"id":"1","title":"Emma"}]
 * ```
 */
export function element<F extends Fields>(path: string, fields: F): Selector<RecordOf<F>>;
export function element<T, Given = unknown, Length = unknown>(
  path: string,
  callback: ((node: NodeContext) => T) & Given & { length?: Length },
  ...none: ExtraUnlessFunction<Given, Length>
): Selector<T>;
export function element(path: string, how: Fields | ((node: NodeContext) => unknown), ..._: never[]): AnySelector {
  if (typeof how === "function") return selectorFor(path, { reads: Reads.Callback, callback: how });
  if (how instanceof Selector) throw new TypeError("Expected an object of selectors, found one selector");
  const given = mapOf(how);
  let fields: [string, Definition][] | undefined;
  const read = (): [string, Definition][] => {
    fields ??= entries(given).map(checkField);
    return fields;
  };
  if (!putOffFor(Object.values(given))) read();
  return selectorFor(path, {
    reads: Reads.Fields,
    get fields() {
      return read();
    },
  });
}

/**
 * An attribute of this element, or with a path such as `link/@href`, of another.
 *
 * @example
 * ```ts
 * import { attr, records } from "xmlsift";
 *
 * console.log(await records('<p><link href="/a"/></p>', attr("link/@href")).first()); // /a
 * ```
 */
export function attr(name: string): Selector<string> {
  return selectorFor(name, { reads: Reads.Text }, "attribute");
}

/**
 * All of an element's attributes but the `xmlns` ones, by name as written.
 *
 * @example
 * ```ts
 * import { attrs, records } from "xmlsift";
 *
 * console.log(JSON.stringify(await records('<a x="1" y="2"/>', attrs("a")).first())); // {"x":"1","y":"2"}
 * ```
 */
export function attrs(path = "."): Selector<Record<string, string>> {
  return selectorFor(path, { reads: Reads.Attributes });
}

/**
 * All the text and CDATA inside an element, in order and untrimmed. `own` leaves out that of child elements.
 *
 * @example
 * ```ts
 * import { records, text } from "xmlsift";
 *
 * console.log(await records("<p>a<b>b</b>c</p>", text("p")).first()); // abc
 * console.log(await records("<p>a<b>b</b>c</p>", text("p", { own: true })).first()); // ac
 * ```
 */
export function text(path = ".", options: { own?: boolean } = {}): Selector<string> {
  return selectorFor(path, { reads: options.own ? Reads.OwnText : Reads.Text }, "either");
}

/**
 * Computes a result from a selector's value and its place, at the end tag. At the top, `compute` may be async, and
 * the stream waits for it.
 *
 * @example
 * ```ts
 * import { onClose, records, text } from "xmlsift";
 *
 * const located = onClose(text("i"), (value, { line, path }) => `${value} at ${path}, line ${line}`);
 * console.log(await records("<r>\n<i>x</i></r>", located).first()); // x at /r/i, line 2
 * ```
 */
export function onClose<T, M extends Mode, R>(
  selector: AnySelector<T, M>,
  compute: (value: T, info: CloseInfo) => R,
): Selector<Awaited<R>, Changed<M>> {
  needFunction(compute);
  const op: Op = { apply: (value: T, site) => compute(value, site.info()), located: true, waits: true, shares: true };
  return madeFrom([selector], () => withOp(definitionOf(selector), op));
}

/**
 * Matches any of several selectors, in document order, and says which.
 *
 * @example
 * ```ts
 * import { attr, oneOf, records, text } from "xmlsift";
 *
 * const part = oneOf({ heading: text("h"), image: attr("img/@src") });
 * const parts = await records('<d><h>Hi</h><img src="a.png"/></d>', part).toArray();
 * console.log(parts.map(({ kind, value }) => `${kind}=${value}`).join(" ")); // heading=Hi image=a.png
 * ```
 */
export function oneOf<F extends Fields>(choices: F): Selector<OneOf<F>> {
  const given = mapOf(choices);
  return madeFrom(Object.values(given), () => {
    const targets = entries(given).flatMap(([kind, definition]) => {
      if (definition.many) throw new TypeError(`"${kind}" has .many(). Put it on the oneOf instead`);
      if (definition.choices) throw new TypeError(`"${kind}" is a firstOf(), which works only as a field`);
      return withOp(definition, { apply: (value) => ({ kind, value }) }).targets;
    });
    return { targets, many: false, ops: [], optional: false };
  });
}

/** What `firstOf` makes. It is optional if one of its selectors is. */
export type FirstOf<S extends AnySelector[]> = Selector<
  Value<S[number]>,
  "optional" extends ModeOf<S[number]> ? "optional" : "one"
>;

/**
 * A field that gives the first of its selectors that is not missing, in the order written. A list with no items counts
 * as missing, unless all the others are missing too.
 *
 * @example
 * ```ts
 * import { element, firstOf, records, text } from "xmlsift";
 *
 * const item = element("item", { body: firstOf(text("content"), text("summary")) });
 * const first = await records("<item><summary>Short</summary><content>Long</content></item>", item).first();
 * console.log(first?.body); // Long
 * ```
 */
export function firstOf<S extends AnySelector[]>(...selectors: S): FirstOf<S> {
  if (selectors.length === 0) throw new TypeError("firstOf() needs at least one selector");
  return madeFrom(selectors, () => {
    const choices = selectors.map((selector) => definitionOf(selector));
    return { targets: [], choices, many: false, ops: [], optional: choices.some(({ optional }) => optional) };
  });
}
