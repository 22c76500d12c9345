import { NOWHERE } from "../common/errors.ts";
import type { Definition } from "../describe/definition.ts";
import type { RecordOptions } from "../describe/options.ts";
import type { XmlNode } from "../events/node.ts";
import { routesOf } from "../match/near.ts";
import { checkTop } from "../select/operator.ts";
import { definitionOf, type SelectorWithoutMany, type Value } from "../select/selector.ts";
import { Draft } from "./draft.ts";
import { eachField, type Field, toField } from "./fields.ts";
import { fillMatch } from "./fill.ts";
import { invalid, raise, refused } from "./values.ts";
import { verifyMatch } from "./verify.ts";

const known = /* @__PURE__ */ new WeakMap<Definition, Field>();

/** A top-level selector as a field whose one step is the record's own element. Throws if any part cannot be written. */
function topField(definition: Definition): Field {
  checkTop(definition);
  const routes = routesOf(definition).map(({ steps, attribute }) => ({
    up: 0,
    steps: steps.slice(-1).map((step) => ({ ...step, deep: false })),
    attribute,
  }));
  const top = toField("", definition, routes);
  if (top.refusal) raise(refused(top), NOWHERE);
  if (top.steps.length === 0)
    throw new TypeError("fromRecord() needs a selector whose path names the record's element");
  // A form is refused even where this record has no value for it, so that the fault shows with the first record.
  eachField(top.reader, (field, keys) => {
    if (field.refusal) raise(refused(field).within(keys), NOWHERE);
  });
  known.set(definition, top);
  return top;
}

/**
 * Builds the element that a selector would read `record` from. Fields that look back are not written. A selector that
 * cannot be undone, such as one with `.map()`, is a `TypeError`, and a value that would not be read back is an
 * `XmlRecordError`. Both name the field.
 *
 * @example
 * ```ts
 * import { attr, element, fromRecord, stringify, text } from "xmlsift";
 *
 * const user = element("user", { id: attr("id").int(), first: text("name/first"), last: text("name/last") });
 * console.log(stringify(fromRecord(user, { id: 7, first: "Ada", last: "Byron" })));
 * // <user id="7"><name><first>Ada</first><last>Byron</last></name></user>
 * ```
 */
export function fromRecord<S extends SelectorWithoutMany>(
  selector: S,
  record: Value<S>,
  options: Pick<RecordOptions, "namespaces"> = {},
): XmlNode {
  const definition = definitionOf(selector);
  const top = known.get(definition) ?? topField(definition);
  const [step] = top.steps;
  const element = new Draft("", "", undefined, options.namespaces ?? {}).addChild(step);
  const failure = fillMatch(top, element, record) ?? verifyMatch(top, element, record);
  if (failure) raise(failure, NOWHERE);
  const broken = step.attributes.find(([name, value]) => element.attribute(name) !== value);
  if (broken) raise(invalid(`The record's value for @${broken[0].source} fails the selector's predicate`), NOWHERE);
  return element.toNode();
}
