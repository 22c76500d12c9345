import { XmlError as NativeError, ParseOption, XmlDocument, XmlLibError } from "libxml2-wasm";
import { MarkupBuilder } from "../capture/markup.ts";
import { clip, type Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { encodeUtf8 } from "../decode/bytes.ts";
import type { Capture, Op, Site } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import { type AnySelector, definitionOf, type Mode, Selector } from "../select/selector.ts";
import { Outline } from "./outline.ts";
import { type Compiled, compile, release, type SchemaText } from "./schema.ts";

/** What a schema needs beside its own text. */
export interface XsdOptions {
  /** The schemas that it imports or includes, by `schemaLocation`, taken as relative to the main schema. */
  imports?: Record<string, SchemaText>;
}

/** One way in which an element breaks its schema, at that element's start tag. An error's `cause` lists them. */
export interface XsdIssue extends Position {
  message: string;
}

const MOST_ISSUES = 20;
/** A message quotes the value at fault, which may be of any size. */
const LONGEST_MESSAGE = 1000;
/** What libxml2's node and the outline's entry add to an element's text. */
const ELEMENT_BYTES = 192;

/** Frees a schema once no selector or stream can use it. libxml2-wasm does not do that for a validator. */
const finalizer = /* @__PURE__ */ new FinalizationRegistry(release);

class Validation implements Capture {
  private readonly markup: MarkupBuilder;
  private readonly outline = new Outline();

  constructor(
    private readonly site: Site,
    private readonly schema: { compiled: Compiled; refusals: WeakSet<object> },
  ) {
    this.markup = new MarkupBuilder(site, false);
  }

  event(event: XmlEvent): void {
    this.markup.event(event);
    if (event.type === "open") {
      this.site.hold(ELEMENT_BYTES);
      this.outline.open(event, this.site.here());
    } else if (event.type === "close") this.outline.close();
  }

  end(): Failure | undefined {
    const xml = this.markup.end();
    if (xml instanceof Failure) return xml;
    let document: XmlDocument | undefined;
    try {
      // The stream's limits have been applied, so libxml2's own, which are lower, are lifted.
      const option = ParseOption.XML_PARSE_HUGE | ParseOption.XML_PARSE_NOCDATA;
      document = XmlDocument.fromBuffer(encodeUtf8(xml), { option });
      this.schema.compiled.validator.validate(document);
    } catch (error) {
      if (!(error instanceof NativeError)) throw error;
      return this.failure(error);
    } finally {
      document?.dispose();
    }
  }

  private failure(error: NativeError): Failure {
    const details = error instanceof XmlLibError ? error.details.filter(({ level }) => level > 1) : [];
    const faults: { message: string; xpath?: string }[] = details.length > 0 ? details : [error];
    const issues = faults.slice(0, MOST_ISSUES).map(
      ({ message, xpath }): XsdIssue => ({
        message: clip(message.trim(), LONGEST_MESSAGE),
        ...this.outline.locate(xpath),
      }),
    );
    this.schema.refusals.add(issues);
    const { message, ...position } = issues[0];
    const more = faults.length > 1 ? `, and ${faults.length - 1} more` : "";
    const reason = `The schema refuses the element: ${message.replace(/\.$/, "")}${more}`;
    return new Failure("validation-failed", reason, { position, cause: issues });
  }
}

/**
 * Gives a selector's value once its element has passed an XML Schema, which must declare that element globally. One
 * that fails is an `XmlRecordError` with the line of the fault. The element is held in memory while it is checked.
 *
 * @example
 * ```ts
 * import { records, text } from "xmlsift";
 * import { xsd } from "xmlsift/xsd";
 *
 * const schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="byte"/></schema>';
 * const lines: number[] = [];
 * const good = await records("<r><n>1</n>\n<n>999</n></r>", xsd(text("n").int(), schema), {
 *   onRecordError: (error) => lines.push(error.line),
 * }).toArray();
 * console.log(good.join(), lines.join()); // 1 2
 * ```
 */
export function xsd<T, M extends Mode>(
  selector: AnySelector<T, M>,
  schemaText: SchemaText,
  options: XsdOptions = {},
): Selector<T, M> {
  const definition = definitionOf(selector);
  for (const { path, reader } of definition.targets) {
    if (reader.topOnly) throw new TypeError("xsd() cannot check chunks(), whose pieces leave before the end tag");
    if (path.routes.some(({ attribute }) => attribute)) {
      throw new TypeError(`xsd() checks an element, and "${path.source}" is an attribute. Put it inside element()`);
    }
  }
  const schema = { compiled: compile(schemaText, options.imports ?? {}), refusals: new WeakSet<object>() };
  finalizer.register(schema, schema.compiled);
  const check = (site: Site): Capture => new Validation(site, schema);
  // A `.catch()` inside `xsd()` comes before the schema, so it must let the schema's refusals pass.
  const isRefusal = (outcome: unknown): boolean =>
    outcome instanceof Failure && schema.refusals.has(outcome.details.cause as object);
  const uncaught = (op: Op): Op =>
    op.catches ? { ...op, apply: (outcome, site) => (isRefusal(outcome) ? outcome : op.apply(outcome, site)) } : op;
  const targets = definition.targets.map((target) => ({
    ...target,
    ops: target.ops.map(uncaught),
    checks: [...(target.checks ?? []), check],
  }));
  return new Selector({ ...definition, targets, ops: definition.ops.map(uncaught) });
}
