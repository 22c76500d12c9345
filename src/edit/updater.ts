import { XmlLimitError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { type Definition, type Reader, Reads } from "../describe/definition.ts";
import { opRefusal } from "../fill/fields.ts";
import type { Namespaces } from "../match/names.ts";
import type { Walk } from "../match/walk.ts";
import type { Handler, Handlers } from "./handlers.ts";
import { namesInFields, Outline } from "./outline.ts";
import type { Splicer } from "./splicer.ts";
import type { Tag } from "./tag.ts";
import { Update } from "./update.ts";

/** The reader of a rule's record, or the reason why `update` has none to go by. */
function recordReader({ targets }: Definition): Reader | string {
  const [{ reader, ops }, other] = targets;
  if (other || reader.reads !== Reads.Fields) return "update() needs a rule whose selector is element(path, fields)";
  const refusal = opRefusal(ops.filter(({ filters }) => !filters));
  return refusal ? `update() cannot write back a record that has been through ${refusal}` : reader;
}

/**
 * Makes `update` possible in one stream: it keeps an outline of the outermost held record, for as long as that is open.
 */
export class Updater {
  private readonly walk: Walk<Handler>;
  private readonly readers = new Map<Handler, Reader>();
  private readonly names: Map<string, boolean>;
  private outline: Outline | undefined;

  constructor(
    private readonly handlers: Handlers,
    private readonly splicer: Splicer,
    private readonly limits: Limits,
    private readonly bound: Namespaces,
  ) {
    this.walk = handlers.walk;
    for (const handler of handlers.all) {
      const reader = recordReader(handler.rule.definition);
      if (typeof reader !== "string") this.readers.set(handler, reader);
    }
    this.names = namesInFields([...this.readers.values()]);
  }

  /** Takes note of each tag that is made, and of the handlers that hold it. */
  opened(index: number, tag: Tag, holders?: Handler[]): void {
    const isRecord = holders?.some((holder) => this.readers.has(holder)) === true;
    if (isRecord) this.outline ??= new Outline(tag, index, this.names, this.limits.openBytes);
    this.outline?.note(index, tag, isRecord);
  }

  /** Drops the outline once the handlers of its outermost element have ended. */
  closed(tag: Tag): void {
    if (this.outline?.root === tag) this.outline = undefined;
  }

  startStretch(): void {
    if (this.outline) this.outline.next = this.walk.from;
  }

  endStretch(): void {
    this.outline?.save(this.walk.trail.tokens, this.walk.to);
  }

  update(tag: Tag, changes: unknown): void {
    const { walk, handlers, outline } = this;
    const handler = walk.closing && walk.depth === tag.depth ? handlers.called : undefined;
    if (!handler) throw new TypeError("update() works only in the handler that was given the element's record");
    const reader = this.readers.get(handler);
    if (!reader) throw new TypeError(recordReader(handler.rule.definition) as string);
    const branch = outline?.readTo(walk.trail.tokens, walk.passed);
    if (!branch)
      throw new XmlLimitError("openBytes", this.limits, "The record has too many parts to update", tag.place);
    new Update(this.splicer, this.bound).run(branch, reader, changes, handlers.record);
  }
}
