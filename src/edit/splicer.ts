import type { XmlContent } from "../events/node.ts";
import type { ParseOptions } from "../scan/options.ts";
import { ContentWriter } from "../write/content-writer.ts";
import type { WriteOptions } from "../write/options.ts";
import { Serializer, type Surroundings } from "../write/serializer.ts";
import { Splice } from "./splice.ts";
import { type Document, Insertions, Tag } from "./tag.ts";
import { TagWriter } from "./tag-writer.ts";
import { Tape } from "./tape.ts";

/** Work that stops where a chunk is ready (false), or where it has to wait (a promise). */
type Task = Generator<false | PromiseLike<unknown>, void, undefined>;

/** The size at which output is handed on, where one step of input makes more. */
const CHUNK_BYTES = 131_072;

/** Carries out the edits of tags in document order, as soon as their handlers have ended. */
export class Splicer {
  readonly tape = new Tape();
  /** The input before this offset is sound, and all of its tags that matter have been added. */
  settled = 0;
  /** The edits in document order. A tag stands for its start tag, and again for its end tag if that has work. */
  private readonly queue: (Tag | Splice)[] = [];
  private next = 0;
  /** False while an edit is half made, and for good if it fails. */
  private caughtUp = true;
  private task: Task | undefined;
  /** The element whose content is being left out. */
  private hiding: Tag | undefined;
  /** The writers of tags, by the label of their encoding. */
  private readonly writers = new Map<string, TagWriter>();
  private contentWriter: ContentWriter | undefined;
  /** The element that content is being written for, and the nearest one around that content. */
  private subject: Tag | undefined;
  private scope: Tag | undefined;
  /** Writes inside elements. */
  private inner: { document: Document; serializer: Serializer } | undefined;
  /** Writes around the root, which it has to see all of to know that there is just one. */
  private outer: Serializer | undefined;

  constructor(
    private readonly writeOptions: WriteOptions,
    private readonly documents: ParseOptions["documents"],
  ) {}

  /** How many tags wait for one before them. */
  get waiting(): number {
    return this.queue.length - this.next;
  }

  add(tag: Tag): void {
    this.queue.push(tag);
  }

  /** Adds edits inside a held element that has just ended, among those that rules have made there. */
  addInside(held: Tag, edits: (Tag | Splice)[]): void {
    const { queue } = this;
    const entries: [order: number, edit: Tag | Splice][] = [];
    // A tag's entries are ordered by places inside its own bytes, so that none is level with a neighbour's.
    for (const edit of new Set([...queue.splice(queue.lastIndexOf(held) + 1), ...edits])) {
      if (edit instanceof Splice) entries.push([edit.start, edit]);
      else entries.push([edit.start + 1, edit]);
      if (!(edit instanceof Splice) && edit.changesEnd) entries.push([edit.end - 1, edit]);
    }
    for (const [, edit] of entries.sort(([a], [b]) => a - b)) queue.push(edit);
  }

  /** Works until it needs more tags or input (true), a chunk is ready (false), or it has to wait (a promise). */
  run(): boolean | PromiseLike<unknown> {
    this.caughtUp = false;
    const state = this.work();
    this.caughtUp = state === true;
    return state;
  }

  private work(): boolean | PromiseLike<unknown> {
    const { queue, tape } = this;
    for (;;) {
      const step = this.task?.next();
      if (step && !step.done) return step.value;
      this.task = undefined;
      if (tape.size >= CHUNK_BYTES) return false;
      if (this.next === queue.length) break;
      const edit = queue[this.next];
      if (edit instanceof Tag && edit.pending) return true;
      this.next++;
      if (this.hiding !== undefined && this.hiding !== edit) continue;
      if (edit instanceof Tag) this.visit(edit);
      else this.task = this.splice(edit);
    }
    for (; this.next > 0; this.next--) queue.pop();
    return true;
  }

  /** Passes on the input after the last edit, as far as nothing can change it any more. */
  flush(): void {
    if (!this.caughtUp) return;
    const offset = this.waiting > 0 ? (this.queue[this.next] as Tag).start : this.settled;
    if (this.hiding) this.tape.cutTo(offset);
    else this.tape.copyTo(offset);
  }

  /** Stops, and cancels the content that is being read. */
  cancel(reason: unknown): void {
    this.contentWriter?.cancel(reason);
  }

  private visit(tag: Tag): void {
    if (tag.reached) {
      if (tag.changesEnd) this.task = this.close(tag, tag.insertions ?? new Insertions());
      return;
    }
    tag.reached = true;
    this.tape.copyTo(tag.start);
    if (!tag.insertions?.replacement) tag.checkNamespaces();
    if (tag.changesEnd) this.task = this.open(tag, tag.insertions ?? new Insertions());
    else if (tag.retagged) this.writerFor(tag).startTag(tag, false);
  }

  private *open(tag: Tag, { before, replacement, first, last }: Insertions): Task {
    const writer = this.writerFor(tag);
    if (tag.depth === 0 && this.documents !== "fragment") this.outer = this.createSerializer(tag, false);
    if (tag.hidesContent) this.hiding = tag;
    if (before.length > 0) yield* this.write(before, tag, false);
    if (replacement) {
      if (replacement.length > 0) yield* this.write(replacement, tag, false);
      return;
    }
    this.subject = tag;
    if (tag.depth === 0) this.outer?.beginRoot(tag.name);
    const endTag = tag.selfClosing && first.length + last.length > 0 ? writer.newEndTag(tag) : undefined;
    writer.startTag(tag, endTag !== undefined);
    if (first.length > 0) {
      if (first.length === 1 && typeof first[0] === "string") this.writeText(first[0], tag);
      else yield* this.write(first, tag, true);
      this.tape.markSeam(writer.encoder);
    }
    if (!endTag) return;
    if (last.length > 0) yield* this.write(last, tag, true);
    endTag();
  }

  private *close(tag: Tag, { replacement, last, after }: Insertions): Task {
    const { tape } = this;
    const writer = this.writerFor(tag);
    if (replacement) tape.cutTo(tag.end);
    else if (!tag.selfClosing) {
      if (this.hiding) tape.cutTo(tag.endTagStart);
      else tape.copyTo(tag.endTagStart);
      if (last.length > 0) yield* this.write(last, tag, true);
      writer.endTag(tag);
    }
    this.hiding = undefined;
    if (after.length > 0) yield* this.write(after, tag, false);
    tape.markSeam(writer.encoder);
    const needsRoot = this.documents !== "multiple" || tag.document.hasProlog;
    if (tag.depth === 0 && this.outer && !this.outer.hasRoot && needsRoot) {
      tag.fail("empty-input", "The edit leaves the document without a root element. replace() can give it another");
    }
  }

  private *splice({ tag, start, end, content, indent }: Splice): Task {
    const { tape } = this;
    tape.copyTo(start);
    tape.cutTo(end);
    for (const item of content) {
      if (indent) tape.insert(indent);
      yield* this.write([item], tag, true);
    }
    tape.markSeam(this.writerFor(tag).encoder);
  }

  /** Writes what `setText` was given. It is the commonest content, and never has to wait. */
  private writeText(text: string, tag: Tag): void {
    const { encoder } = this.writerFor(tag);
    this.subject = this.scope = tag;
    const serializer = this.innerSerializer(tag);
    serializer.text(text);
    this.tape.insertContent(encoder.encode(serializer.borrow()), encoder);
  }

  /** Writes content `inside` the element, or else beside it. */
  private *write(content: XmlContent[], tag: Tag, inside: boolean): Task {
    const { tape } = this;
    const { encoder } = this.writerFor(tag);
    this.subject = tag;
    this.scope = inside ? tag : tag.parent;
    const serializer = (!inside && tag.depth === 0 && this.outer) || this.innerSerializer(tag);
    const contentWriter = new ContentWriter(serializer, "embedded");
    const deliver = (): void => tape.insertContent(encoder.encode(serializer.borrow()), encoder);
    this.contentWriter = contentWriter;
    contentWriter.add(content);
    try {
      for (;;) {
        const state = contentWriter.run(CHUNK_BYTES - tape.size);
        if (state === true) break;
        deliver();
        yield state;
      }
      serializer.checkClosed();
    } catch (error) {
      serializer.abort();
      throw error;
    } finally {
      deliver();
    }
  }

  private innerSerializer(tag: Tag): Serializer {
    const { document } = tag;
    if (this.inner?.document !== document) this.inner = { document, serializer: this.createSerializer(tag, true) };
    return this.inner.serializer;
  }

  private createSerializer(tag: Tag, fragment: boolean): Serializer {
    const surroundings: Surroundings = {
      repertoire: this.writerFor(tag).encoder.repertoire,
      resolve: (prefix) => this.scope?.lookup(prefix),
      place: () => (this.subject as Tag).place,
      defaultsNamespaces: tag.document.defaultsNamespaces,
      manyRoots: this.documents === "multiple",
    };
    return new Serializer({ ...this.writeOptions, fragment }, surroundings);
  }

  writerFor(tag: Tag): TagWriter {
    let writer = this.writers.get(tag.document.label);
    if (!writer) {
      writer = new TagWriter(this.tape, tag, this.writeOptions);
      this.writers.set(tag.document.label, writer);
    }
    return writer;
  }
}
