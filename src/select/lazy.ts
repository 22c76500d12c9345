import type { Definition } from "../describe/definition.ts";
import { type AnySelector, definitionOf, type Mode, needFunction, Selector } from "./selector.ts";
import { PUT_OFF } from "./selectors.ts";

/**
 * Stands for a selector that does not exist yet, so that one can hold itself. `get` is called once, when the selector
 * is first run.
 *
 * @example
 * ```ts
 * import { attr, element, lazy, records, type Selector } from "xmlsift";
 *
 * type Topic = { name: string; parts: Topic[] };
 * const topic: Selector<Topic> = element("topic", { name: attr("name"), parts: lazy(() => topic).many() });
 * const map = element("/map", { root: topic });
 * const first = await records('<map><topic name="a"><topic name="b"/></topic></map>', map).first();
 * console.log(JSON.stringify(first)); // {"root":{"name":"a","parts":[{"name":"b","parts":[]}]}}
 * ```
 */
export function lazy<T, M extends Mode = "one">(get: () => AnySelector<T, M>): Selector<T, M> {
  needFunction(get);
  let definition: Definition | undefined;
  let busy = false;
  const selector = new Selector<T, M>(() => {
    if (busy) throw new TypeError("A selector in lazy() can hold itself only as a field of element()");
    busy = true;
    try {
      definition ??= definitionOf(get(), "lazy() to give a selector");
      return definition;
    } finally {
      busy = false;
    }
  });
  // Each method needs the definition, so its call is put off too.
  for (const [name, { value: method }] of Object.entries(Object.getOwnPropertyDescriptors(Selector.prototype))) {
    if (!method || method === Selector) continue;
    const value = (...given: unknown[]): AnySelector => lazy(() => method.apply(selector, given));
    Object.defineProperty(selector, name, { value });
  }
  return Object.defineProperty(selector, PUT_OFF, { value: lazy });
}
