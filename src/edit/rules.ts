import { type Definition, Reads } from "../describe/definition.ts";
import { parsePath } from "../path/syntax.ts";
import { checkTop } from "../select/operator.ts";
import { type AnySelector, definitionOf, needFunction, type Value } from "../select/selector.ts";
import type { EditedElement, EditedRecord } from "./element.ts";

/** The key under which an `EditRule` keeps what it says. */
export const RULE: unique symbol = /* @__PURE__ */ Symbol("rule");

export interface Rule {
  readonly definition: Definition;
  /** Whether the handler waits for the end tag and the selector's value. */
  readonly holds: boolean;
  readonly handler: (element: EditedElement, record?: unknown) => unknown;
}

/** What `on` returns. It is immutable, and serves any number of streams. */
export interface EditRule {
  readonly [RULE]: Rule;
}

/**
 * A rule for `XmlEditStream`. The handler runs at each start tag that the path matches, and may be async. Where the
 * path's last step has a predicate on content, the element is held back, and the handler runs at its end tag.
 *
 * @example
 * ```ts
 * import { on, XmlEditStream } from "xmlsift";
 *
 * const edit = new XmlEditStream([on("user[@role='guest']", (el) => el.remove())]);
 * const output = new Blob(["<users><user role='guest'/><user/></users>"]).stream().pipeThrough(edit);
 * console.log(await new Response(output).text()); // <users><user/></users>
 * ```
 */
export function on(path: string, handler: (element: EditedElement) => unknown): EditRule;
/**
 * A rule for `XmlEditStream` that holds back each element that the selector matches. The handler runs at its end tag,
 * with the selector's value, and may be async.
 *
 * @example
 * ```ts
 * import { element, on, text, XmlEditStream } from "xmlsift";
 *
 * const item = element("item", { price: text("price").number() });
 * const edit = new XmlEditStream([on(item, (el, { price }) => el.update({ price: price * 2 }))]);
 * const output = new Blob(["<item><price>21</price></item>"]).stream().pipeThrough(edit);
 * console.log(await new Response(output).text()); // <item><price>42</price></item>
 * ```
 */
export function on<S extends AnySelector>(
  selector: S,
  handler: (element: EditedRecord<Value<S>>, record: Value<S>) => unknown,
): EditRule;
export function on(target: string | AnySelector, handler: (element: never, record: never) => unknown): EditRule {
  const holds = typeof target !== "string";
  const definition = holds ? definitionOf(target, "a path or a selector") : pathDefinition(target);
  checkTop(definition);
  if (definition.targets.some(({ reader }) => reader.topOnly)) {
    throw new TypeError("A rule needs one value for its whole element, and this selector gives pieces");
  }
  needFunction(handler);
  return { [RULE]: { definition, holds, handler: handler as Rule["handler"] } };
}

function pathDefinition(source: string): Definition {
  const target = { path: parsePath(source, "element"), reader: { reads: Reads.Attributes }, ops: [] };
  return { targets: [target], many: false, ops: [], optional: false };
}

/** What a list of rules says. */
export function readRules(rules: Iterable<EditRule>): Rule[] {
  if (typeof rules?.[Symbol.iterator] !== "function") throw new TypeError("Expected an array of rules made by on()");
  return Array.from(rules, (rule) => {
    if (!rule?.[RULE]) throw new TypeError(`Expected a rule made by on(), found ${typeof rule}`);
    return rule[RULE];
  });
}
