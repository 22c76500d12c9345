// Validates one document with libxml2, through libxml2-wasm's bindings and not its `validate()`. That method works out
// the path of every fault by counting siblings, which takes quadratic time where many are at fault. The bindings
// are not a public interface, so package.json pins the version.
import { ParseOption, XmlDocument, type XsdValidator } from "libxml2-wasm";
import * as bindings from "libxml2-wasm/lib/libxml2.mjs";
import {
  XmlErrorStruct,
  XmlNodeStruct,
  XmlNodeType,
  xmlGetNodePath,
  xmlHasNsProp,
  xmlNodeGetContent,
  xmlNodeSetContent,
  xmlSchemaFreeValidCtxt,
  xmlSchemaNewValidCtxt,
  xmlSchemaSetValidStructuredErrors,
  xmlSchemaValidateDoc,
} from "libxml2-wasm/lib/libxml2.mjs";
import { encodeUtf8 } from "../decode/bytes.ts";

/** What is wrong with a document. */
export interface Faults {
  /** The first few faults, each with the path of its element. */
  listed: { message: string; path: string }[];
  count: number;
}

interface Findings extends Faults {
  /** The elements and attributes whose text is not a value of their type. */
  misspelt: number[];
}

const MOST_LISTED = 20;
const ERROR_LEVEL = 2;
const MISSPELT = /' is not a valid value of the (local atomic type|atomic type '[^']*')\.\n$/;
const IN_ATTRIBUTE = /^Element '[^']*', attribute '(?:\{([^']*)\})?([^']*)'/;

/** The findings of the running validation. All validations share one callback, since a callback is never freed. */
let findings: Findings;
let callback: number | undefined;

function noteFault(_: number, error: number): void {
  if (XmlErrorStruct.level(error) < ERROR_LEVEL) return;
  const message = XmlErrorStruct.message(error);
  const node = XmlErrorStruct.node(error);
  if (findings.count++ < MOST_LISTED) findings.listed.push({ message, path: xmlGetNodePath(node) ?? "" });
  if (!node || !MISSPELT.test(message)) return;
  const [, namespace = null, name] = IN_ATTRIBUTE.exec(message) ?? [];
  const holder = name ? xmlHasNsProp(node, name, namespace) : node;
  if (holder) findings.misspelt.push(holder);
}

/** libxml2-wasm's types leave this function out. */
type Callbacks = { addFunction(callback: typeof noteFault, signature: string): number };

function pointerOf(wrapper: XsdValidator | XmlDocument): number {
  return (wrapper as unknown as { _ptr: number })._ptr;
}

function validate(validator: XsdValidator, document: XmlDocument): Findings {
  const found: Findings = { listed: [], count: 0, misspelt: [] };
  findings = found;
  callback ??= (bindings as unknown as Callbacks).addFunction(noteFault, "vii");
  const context = xmlSchemaNewValidCtxt(pointerOf(validator));
  xmlSchemaSetValidStructuredErrors(context, callback, 0);
  const status = xmlSchemaValidateDoc(context, pointerOf(document));
  xmlSchemaFreeValidCtxt(context);
  if (status === 0 || found.count > 0) return found;
  return { listed: [{ message: "libxml2 could not validate it", path: "" }], count: 1, misspelt: [] };
}

/** Takes the white space from around a node's value, and says whether there was any. */
function trim(node: number): boolean {
  for (let child = XmlNodeStruct.children(node); child; child = XmlNodeStruct.next(child)) {
    if (XmlNodeStruct.type(child) === XmlNodeType.XML_ELEMENT_NODE) return false;
  }
  // No date holds an ampersand, which libxml2 would read as the start of a reference.
  const text = xmlNodeGetContent(node);
  const value = /^[ \t\r\n]*([^ \t\r\n&]+)[ \t\r\n]*$/.exec(text)?.[1] ?? text;
  if (value !== text) xmlNodeSetContent(node, value);
  return value !== text;
}

/** Checks XML text that this library has written, and that is therefore well-formed. */
export function findFaults(validator: XsdValidator, xml: string): Faults {
  // The stream's limits have been applied, so libxml2's own, which are lower, are lifted. Its parser's errors are off
  // because it would refuse a namespace that is not an ASCII URI.
  const option = ParseOption.XML_PARSE_HUGE | ParseOption.XML_PARSE_NOCDATA | ParseOption.XML_PARSE_NOERROR;
  const document = XmlDocument.fromBuffer(encodeUtf8(xml), { option });
  try {
    const found = validate(validator, document);
    // Every type whose text can be misspelt ignores white space around it, but libxml2 forgets that for dates, times,
    // durations and INF. So such values are trimmed, and given a second try.
    return found.misspelt.filter(trim).length > 0 ? validate(validator, document) : found;
  } finally {
    document.dispose();
  }
}
