// Opens an element whose name and attributes are already strings, and mends what is wrong with its namespaces.
import type { SyntaxCode } from "../common/codes.ts";
import { clip, quote } from "../common/errors.ts";
import { bindingFault, declaredPrefix, XMLNS_NAMESPACE } from "../common/grammar.ts";
import { encodeUtf8 } from "../decode/bytes.ts";
import type { ReadOptions } from "../describe/options.ts";
import type { AttributeValue } from "../dtd/dtd.ts";
import type { Name } from "../scan/names.ts";
import type { ScanState } from "../scan/state.ts";
import { Flag, Kind } from "../scan/tokens.ts";

/**
 * An undeclared prefix that the `namespaces` option lacks is bound to this and the prefix. With no namespace,
 * `itunes:title` would pass for the `title` beside it, and could not be written out again.
 */
const UNDECLARED = "urn:xmlsift:undeclared:";

export interface Attribute extends AttributeValue {
  name: string;
  /** Where to report a repair to it. */
  at: number;
}

export interface StartTag {
  name: string;
  attributes: Attribute[];
  start: number;
  end: number;
}

type Repair = (code: SyntaxCode, message: string, at: number) => void;

/** Adds the tokens for a start tag and enters its element. Returns the index of the first token. */
export function openElement(s: ScanState, tag: StartTag, repair: Repair): number {
  const { tokens, elements } = s;
  const { start, end } = tag;
  if (tag.attributes.length > s.maxAttributes) s.tooManyAttributes();
  if (elements.depth >= s.limits.depth) s.tooDeep();
  const attributes = declareNamespaces(s, tag.attributes, repair);
  const element = resolve(s, tag.name, false, start + 1, repair);
  if (element.spelling.length === 0) element.spelling = encodeUtf8(element.name);
  const open = tokens.add(Kind.Open | Flag.Implied, element.id, start, end);
  const ordinal = ++s.tagCount;
  for (const { name, value, entity, at } of attributes) {
    const { id, expanded, namespace } = resolve(s, name, true, at, repair);
    if (expanded.lastTag === ordinal) {
      repair("duplicate-attribute", `The attribute ${quote(name)} is repeated. The first was kept`, at);
      continue;
    }
    expanded.lastTag = ordinal;
    const index = tokens.add(Kind.Attribute | Flag.Implied | (entity ? Flag.Unresolved : 0), id, start, start);
    tokens.setValue(index, value);
    if (entity) tokens.unresolved.set(index, entity);
    if (namespace === XMLNS_NAMESPACE) tokens.data[open] |= Flag.Declares;
    tokens.data[open] += 1 << Flag.CountShift;
  }
  elements.push(element.id);
  return open;
}

/** Brings the sound declarations into force, and returns the attributes without the others. */
function declareNamespaces(s: ScanState, attributes: Attribute[], repair: Repair): Attribute[] {
  const declared = new Set<string>();
  return attributes.filter(({ name, value, entity, at }) => {
    const prefix = declaredPrefix(name);
    if (prefix === undefined || declared.has(prefix)) return true;
    const fault = entity ? `The entity &${clip(entity)}; is not declared` : bindingFault(prefix, value);
    if (fault) {
      repair(entity ? "undeclared-entity" : "invalid-namespace", `${fault}. The declaration was dropped`, at);
      return false;
    }
    declared.add(prefix);
    s.elements.declare(prefix, value);
    return true;
  });
}

function resolve(
  { elements, options }: ScanState,
  name: string,
  isAttribute: boolean,
  at: number,
  repair: Repair,
): Name {
  const prefix = name.slice(0, Math.max(name.indexOf(":"), 0));
  let uri = isAttribute && !prefix ? (name === "xmlns" ? XMLNS_NAMESPACE : "") : elements.binding(prefix)?.uri;
  if (uri === undefined) {
    const { namespaces = {} } = options as ReadOptions;
    const given = Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : "";
    uri = given && !bindingFault(prefix, given) ? given : UNDECLARED + prefix;
    repair("undeclared-prefix", `The prefix ${quote(prefix)} is not declared. It was bound to ${clip(uri)}`, at);
    elements.declare(prefix, uri);
  }
  return elements.names.intern(name, uri, isAttribute);
}
