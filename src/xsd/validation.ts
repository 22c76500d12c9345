// Runs a schema beside a selector, as a check on each element that the selector matches.
import { XmlError as NativeError } from "libxml2-wasm";
import { MarkupBuilder } from "../capture/markup.ts";
import { clip, type Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import type { Ancestor, Capture, Definition, Op, Site, Target } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import { type AnySelector, definitionOf, type Mode, type Selector } from "../select/selector.ts";
import { madeFrom } from "../select/selectors.ts";
import { Outline } from "./outline.ts";
import type { Schema, Verdict } from "./schema.ts";

/** One way in which an element breaks its schema, at that element's start tag. An error's `cause` lists them. */
export interface XsdIssue extends Position {
  message: string;
}

/** A message quotes the value at fault, which may be of any size. */
const LONGEST_MESSAGE = 1000;
/** What libxml2's node and the outline's entry add to an element's text. */
const ELEMENT_BYTES = 192;

class Validation implements Capture {
  private readonly markup: MarkupBuilder;
  private readonly outline = new Outline();
  private record: { name: string; ancestors: Ancestor[] } | undefined;

  constructor(
    private readonly site: Site,
    private readonly schema: Schema,
    private readonly onRefusal: (issues: XsdIssue[], count: number) => void,
  ) {
    this.markup = new MarkupBuilder(site, false);
  }

  event(event: XmlEvent): void {
    this.markup.event(event);
    if (event.type === "open") {
      this.record ??= { name: `{${event.namespace}}${event.localName}`, ancestors: this.site.ancestors() };
      this.site.hold(ELEMENT_BYTES);
      this.outline.open(event, this.site.here());
    } else if (event.type === "close") this.outline.close();
  }

  end(): Failure | undefined {
    const xml = this.markup.end();
    if (xml instanceof Failure) return xml;
    const { listed, count } = this.judge(xml);
    if (count === 0) return undefined;
    const issues = listed.map(({ message, steps }) => ({
      message: clip(message, LONGEST_MESSAGE),
      ...this.outline.locate(steps),
    }));
    this.onRefusal(issues, count);
    const { message, ...position } = issues[0];
    const more = count > 1 ? `, and ${count - 1} more` : "";
    const reason = `The schema refuses the element: ${message.replace(/\.$/, "")}${more}`;
    return new Failure("validation-failed", reason, { position, cause: issues });
  }

  private judge(xml: string): Verdict {
    const { name, ancestors } = this.record as NonNullable<Validation["record"]>;
    try {
      return this.schema.check(xml, name, ancestors);
    } catch (error) {
      if (!(error instanceof NativeError)) throw error;
      return { listed: [{ message: error.message.trim(), steps: [] }], count: 1 };
    }
  }
}

function refuseUncheckable({ path, reader }: Target): void {
  if (reader.topOnly) throw new TypeError("xsd() cannot check chunks(), whose pieces leave before the end tag");
  if (path.routes.some(({ attribute }) => attribute)) {
    throw new TypeError(`xsd() checks an element, and "${path.source}" is an attribute. Put it inside element()`);
  }
}

/**
 * A selector whose matches must pass `schema`. `refusals` is given the `cause` of each error that the schema leads to,
 * with the number of faults, of which the cause lists only the first few.
 */
export function withSchema<T, M extends Mode>(
  selector: AnySelector<T, M>,
  schema: Schema,
  refusals: WeakMap<object, number> = new WeakMap(),
): Selector<T, M> {
  const check = (site: Site): Capture => new Validation(site, schema, (issues, count) => refusals.set(issues, count));
  // A `.catch()` inside `xsd()` comes before the schema, so it must let the schema's refusals pass.
  const isRefusal = (outcome: unknown): boolean =>
    outcome instanceof Failure && refusals.has(outcome.details.cause as object);
  const uncaught = (op: Op): Op =>
    op.catches ? { ...op, apply: (outcome, site) => (isRefusal(outcome) ? outcome : op.apply(outcome, site)) } : op;
  const checked = (definition: Definition): Definition => ({
    ...definition,
    targets: definition.targets.map((target) => {
      refuseUncheckable(target);
      return { ...target, ops: target.ops.map(uncaught), checks: [...(target.checks ?? []), check] };
    }),
    choices: definition.choices?.map(checked),
    ops: definition.ops.map(uncaught),
  });
  return madeFrom([selector], () => checked(definitionOf(selector)));
}
