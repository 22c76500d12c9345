// What a run tells the outside: records, failures and warnings, each with its position.
import { clip, type Place, type Position, XmlLimitError, XmlRecordError } from "../common/errors.ts";
import { type Limits, resolveLimits } from "../common/limits.ts";
import { ignore, isThenable, objectArray } from "../common/objects.ts";
import { type Ancestor, applyOps, type CloseInfo, type Definition, type Op } from "../describe/definition.ts";
import type { RecordOptions } from "../describe/options.ts";
import { Failure, Later, Outcome, Several } from "../describe/outcome.ts";
import { SUPPLY_ENTITY } from "../dtd/dtd.ts";
import { Trail } from "../path/trail.ts";
import type { Match, MatchHost } from "./match.ts";
import { noMatch } from "./near.ts";
import { Into } from "./plan.ts";

const MOST_ENTITY_WARNINGS = 1000;

export class Output implements MatchHost {
  out: unknown[] = objectArray();
  readonly mostBytes: number;
  protected readonly trail = new Trail();
  /** The matches whose end tags have not come, outermost first. */
  protected readonly matches: Match[] = objectArray();
  /** The token that captures are being given. */
  protected current = 0;
  /** Set while an async `onClose` or schema is at work. The run stops at its token until then. */
  protected waiting: Promise<void> | undefined;
  protected matched = false;
  private readonly limits: Limits;
  private readonly warned = new Set<string>();

  constructor(
    private readonly definition: Definition,
    private readonly options: RecordOptions,
    private readonly mayWait: boolean,
  ) {
    this.limits = resolveLimits(options.limits);
    this.mostBytes = this.limits.recordBytes;
  }

  end(): void {
    if (!this.matched) this.options.onWarning?.(noMatch(this.definition, this.trail.tokens?.names.list));
  }

  info(match: Match): CloseInfo {
    const { trail } = this;
    return { name: trail.names[match.depth]?.name ?? "", ...this.place(match) };
  }

  here(): Position {
    this.locateMatches();
    return this.trail.tokens.position(this.current);
  }

  namespaces(): Map<string, string> {
    return this.trail.namespaces();
  }

  ancestors({ depth }: Match): Ancestor[] {
    const { names, types } = this.trail;
    return names
      .slice(0, depth)
      .map(({ namespace, localName }, n) => ({ name: `{${namespace}}${localName}`, type: types[n] }));
  }

  bindings(): Readonly<Record<string, string>> {
    return this.options.namespaces ?? {};
  }

  /** The place is the record's, since which of its fields have matches of their own depends on the chunks. */
  tooLarge(match: Match): never {
    if (match.owner.owner) this.tooLarge(match.owner);
    throw new XmlLimitError("recordBytes", this.limits, "A record holds too much", this.place(match));
  }

  emit(match: Match, read: unknown): void {
    if (this.waiting) this.waiting = this.waiting.then(() => this.finishTop(match, read));
    else this.waiting = this.finishTop(match, read);
    // Nothing will wait for it if another match on this element throws.
    this.waiting?.catch(ignore);
  }

  /** Runs what a callback registered with `onClose`. A field cannot wait, since its value is used at once. */
  protected runClosers(closers: Op[], match: Match): void {
    const result = applyOps(closers, undefined, match, this.mayWait && match.goal.into > Into.Many);
    if (result instanceof Later) this.waiting = Promise.all([this.waiting, result.promise]).then(ignore);
  }

  /** Works out the positions of the open matches. Going in order means that lines are never counted twice. */
  protected locateMatches(): void {
    const { matches } = this;
    let first = matches.length;
    while (first > 0 && !matches[first - 1].extras?.position) first--;
    for (; first < matches.length; first++)
      matches[first].more.position = this.trail.tokens.position(matches[first].index);
  }

  /** An entity that no value needs may still hide elements that a path would have matched. */
  protected warnOfEntity(name: string, index: number): void {
    const { warned } = this;
    if (warned.has(name) || warned.size >= MOST_ENTITY_WARNINGS) return;
    warned.add(name);
    const message = `Selectors cannot see what &${clip(name)}; stands for. ${SUPPLY_ENTITY}`;
    this.options.onWarning?.({ ...this.trail.place(index), code: "unresolved-entity", message });
  }

  private place(match: Match): Place {
    const { trail } = this;
    this.locateMatches();
    match.more.position ??= trail.tokens.position(match.index);
    return { path: trail.path(match.depth + 1), ...match.more.position };
  }

  private finishTop(match: Match, read: unknown): Promise<void> | undefined {
    if (read instanceof Several) {
      let waiting: Promise<void> | undefined;
      for (const value of read.values) {
        waiting = waiting ? waiting.then(() => this.finishTop(match, value)) : this.finishTop(match, value);
      }
      return waiting;
    }
    const { ops } = match.goal;
    const value = ops.length > 0 ? applyOps(ops, read, match, this.mayWait) : read;
    if (value instanceof Later) return value.promise.then(([result]) => this.send(match, result));
    return this.send(match, value);
  }

  private send(match: Match, value: unknown): Promise<void> | undefined {
    if (!(value instanceof Outcome)) this.out.push(value);
    else if (value instanceof Failure) return this.report(match, value);
  }

  private report(match: Match, { code, reason, details }: Failure): Promise<void> | undefined {
    const { field, near, cause, position, fatal } = details;
    if (fatal) throw cause;
    const place = { ...this.place(match), ...position };
    const message = field ? `Field "${field}": ${reason}` : reason;
    const error = new XmlRecordError(code, message, place, field, near, cause === undefined ? undefined : { cause });
    const { onRecordError } = this.options;
    if (!onRecordError) throw error;
    const reported = onRecordError(error);
    if (this.mayWait && isThenable(reported)) return Promise.resolve(reported);
  }
}
