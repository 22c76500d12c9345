import type { OpenEvent, XmlAttribute } from "../common/event-types.ts";
import { declaredPrefix, XMLNS_NAMESPACE } from "../common/grammar.ts";

/** The attribute that binds `prefix`, which is `""` for the default namespace. */
export function declaration(prefix: string, uri: string): XmlAttribute {
  const name = prefix ? `xmlns:${prefix}` : "xmlns";
  return { name, prefix: prefix && "xmlns", localName: prefix || "xmlns", namespace: XMLNS_NAMESPACE, value: uri };
}

/**
 * A start tag that also declares what it inherits from `scope`, so that it means the same without its ancestors.
 * Prefixes that no name uses are kept too, since a value such as `xsi:type="q:T"` may.
 */
export function standingAlone(event: OpenEvent, scope: ReadonlyMap<string, string>): OpenEvent {
  if (scope.size === 0) return event;
  const own = new Set(event.attributes.map(({ name }) => declaredPrefix(name)));
  const inherited = [...scope].filter(([prefix, uri]) => uri !== "" && !own.has(prefix));
  return { ...event, attributes: inherited.map(([prefix, uri]) => declaration(prefix, uri)).concat(event.attributes) };
}
