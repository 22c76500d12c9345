// `update`: the changes are made in a draft of the held element, and what then differs becomes edits of its bytes.
import { quote } from "../common/errors.ts";
import { Byte } from "../decode/bytes.ts";
import type { Reader } from "../describe/definition.ts";
import { applyChanges } from "../fill/changes.ts";
import { Draft } from "../fill/draft.ts";
import { raise } from "../fill/values.ts";
import type { Namespaces } from "../match/names.ts";
import { cdata } from "../write/build.ts";
import { Element } from "./element.ts";
import type { Branch, TextRange } from "./outline.ts";
import { Splice } from "./splice.ts";
import type { Splicer } from "./splicer.ts";
import { Offset, type Tag } from "./tag.ts";

/** One call of `update`. */
export class Update {
  private readonly branches = new Map<Draft, Branch>();
  /** What the splicer must be given, beside the held element's own tag. */
  private readonly edits: (Tag | Splice)[] = [];

  constructor(
    private readonly splicer: Splicer,
    private readonly bound: Namespaces,
  ) {}

  /** Changes nothing unless all of `changes` can be read back. */
  run(branch: Branch, reader: Reader, changes: unknown, record: unknown): void {
    const { tag } = branch;
    const draft = this.load(branch, this.scopeAround(tag));
    const failure = applyChanges(reader, draft, changes, record);
    if (failure) raise(failure, tag.place);
    try {
      this.commit(branch, draft);
    } finally {
      this.splicer.addInside(tag, this.edits);
    }
  }

  private scopeAround(tag: Tag): Draft {
    const scope = new Draft("", "", undefined, this.bound);
    for (let outer = tag.parent; outer; outer = outer.parent) {
      for (const [prefix, namespace] of outer.bindings ?? []) {
        const name = prefix ? `xmlns:${prefix}` : "xmlns";
        if (!scope.attributes.has(name)) scope.attributes.set(name, namespace);
      }
    }
    return scope;
  }

  /** A draft of an element as it stands after the edits so far. */
  private load(branch: Branch, parent: Draft): Draft {
    const { tag, name, parts } = branch;
    const { insertions } = tag;
    const draft = new Draft(name.prefix, name.localName, parent, this.bound);
    this.branches.set(draft, branch);
    for (const { name, value } of tag.attributes) if (value !== undefined) draft.attributes.set(name, value);
    draft.hadContent = branch.hasContent || insertions !== undefined;
    if (!branch.hasBareChild) draft.childPrefix = name.prefix;
    if (insertions?.emptied) {
      draft.content = insertions.first.filter((part) => typeof part === "string");
      if (branch.added && !insertions.last.flat().includes(branch.added.place)) branch.added = undefined;
    } else {
      for (const part of parts) {
        if (!("tag" in part)) draft.content.push(part.text);
        else if (!part.tag.insertions?.replacement) draft.content.push(this.load(part, draft));
      }
    }
    for (const child of branch.added?.drafts ?? []) draft.content.push(child.copy(draft));
    return draft;
  }

  private commit(branch: Branch, draft: Draft): void {
    const added: Draft[] = [];
    const kept = new Set<Branch>();
    this.commitAttributes(branch.tag, draft);
    for (const child of draft.children) {
      const inner = this.branches.get(child);
      if (!inner) added.push(child);
      else {
        kept.add(inner);
        this.commit(inner, child);
      }
    }
    for (const part of branch.tag.insertions?.emptied ? [] : branch.parts) {
      if (!("tag" in part) || part.tag.insertions?.replacement) continue;
      // An element from an entity goes with the text that has the reference, and only with that.
      if (part.tag.implied && draft.textChanged ? kept.has(part) : !kept.has(part))
        this.edit(part.tag, (el) => el.remove());
    }
    if (draft.textChanged) this.commitText(branch, draft.text(true));
    if (added.length > 0 || branch.added) this.commitAdded(branch, added);
  }

  private commitAttributes(tag: Tag, { attributes }: Draft): void {
    const before = new Map<string, string | undefined>();
    for (const { name, value, start, changed } of tag.attributes) {
      before.set(name, value);
      if (value === undefined || attributes.has(name)) continue;
      if (start === Offset.None && !changed) {
        tag.fail("invalid-value", `The attribute ${quote(name)} is a default of the DTD, so it cannot be removed`);
      }
      this.edit(tag, (el) => el.removeAttr(name));
    }
    for (const [name, value] of attributes)
      if (before.get(name) !== value) this.edit(tag, (el) => el.setAttr(name, value));
  }

  /** The new text goes where the old one began, and comments stay. It is CDATA if the old one was. */
  private commitText(branch: Branch, text: string): void {
    const { tag, parts } = branch;
    if (tag.selfClosing || tag.implied || tag.insertions?.emptied) {
      this.edit(tag, (el) => el.setText(text));
      branch.added = undefined;
      return;
    }
    const ranges = parts.filter((part): part is TextRange => !("tag" in part));
    const place =
      ranges.find(({ hasCdata, hasPlainText }) => hasCdata || hasPlainText) ??
      ranges.find(({ start, end }) => start < end) ??
      ranges[0];
    for (const range of ranges) {
      if (range !== place && range.start === range.end) continue;
      range.text = range === place ? text : "";
      range.splice ??= this.splice(tag, range.start, range.end);
      range.splice.content = range.text ? [range.hasCdata && !range.hasPlainText ? cdata(text) : text] : [];
    }
  }

  private commitAdded(branch: Branch, drafts: Draft[]): void {
    const { tag } = branch;
    const place =
      branch.added?.place ??
      (tag.selfClosing || tag.implied || tag.insertions?.emptied ? this.atEnd(tag) : this.afterChildren(branch));
    branch.added = { drafts, place };
    place.content = drafts.map((draft) => draft.toNode());
  }

  /** A place for children in an element that has none of the input's. */
  private atEnd(tag: Tag): Splice {
    const place = new Splice(tag, tag.endTagStart, tag.endTagStart);
    this.edit(tag, (el) => el.append(place));
    return place;
  }

  /** A place after the last child, where each new one gets the line break and indentation that that child has. */
  private afterChildren({ tag, lastChild, isText }: Branch): Splice {
    // White space would become part of a text that a field reads.
    if (lastChild === Offset.None || isText) return this.splice(tag, tag.endTagStart, tag.endTagStart);
    const end = this.spaceBefore(tag, tag.endTagStart);
    if (!end) return this.splice(tag, tag.endTagStart, tag.endTagStart);
    const splice = this.splice(tag, end.start, end.start);
    const indent = this.spaceBefore(tag, lastChild);
    splice.indent = indent && this.splicer.tape.read(indent.lastLine, lastChild);
    return splice;
  }

  /** Where the white space before `offset` starts, and its last line break. Undefined where it follows text. */
  private spaceBefore(tag: Tag, offset: number): { start: number; lastLine: number } | undefined {
    const { encoder } = this.splicer.writerFor(tag);
    const unitBefore = (at: number): number => this.splicer.tape.unitAt(at - encoder.width, encoder);
    let start = offset;
    let lastLine: number | undefined;
    for (let unit = unitBefore(start); unit <= Byte.Space; unit = unitBefore(start)) {
      start -= encoder.width;
      if (unit === Byte.Cr || (unit === Byte.Lf && unitBefore(start) !== Byte.Cr)) lastLine ??= start;
    }
    return unitBefore(start) === Byte.Gt ? { start, lastLine: lastLine ?? start } : undefined;
  }

  private splice(tag: Tag, start: number, end: number): Splice {
    const splice = new Splice(tag, start, end);
    this.edits.push(splice);
    return splice;
  }

  /** Changes an element whose own handlers, if it has any, may have ended. */
  private edit(tag: Tag, change: (element: Element) => unknown): void {
    const { pending } = tag;
    tag.pending = true;
    try {
      change(new Element(tag));
    } finally {
      tag.pending = pending;
    }
    if (!pending) this.edits.push(tag);
  }
}
