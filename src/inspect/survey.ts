import { XMLNS_NAMESPACE, XSI_NAMESPACE } from "../common/grammar.ts";
import { MIB } from "../common/limits.ts";
import type { Name, NameTable } from "../scan/names.ts";
import type { Stage } from "../scan/stage.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import { type Members, type Seen, SurveyAttribute, SurveyPath } from "./nodes.ts";
import { Fits } from "./types.ts";
import { extendSample, extendValue, hasInk, isLeaf, narrowToText, narrowToToken } from "./values.ts";

const MOST_ENTRIES = 10_000;
const MOST_CHARACTERS = 4 * MIB;

/**
 * Counts the paths of one or more documents as their tokens pass, and finds the types of their values. It has no
 * output: read it at any time between batches.
 */
export class Survey implements Stage<never> {
  out: never[] = [];
  /** The parent of the root. */
  readonly document = new SurveyPath({ name: "", prefix: "", localName: "", namespace: "" });
  /** Elements and attributes that are on no listed path, since the list was full. Listed counts stay exact. */
  unlisted = 0;
  private top = this.document;
  /** How many open elements below `top` are unlisted. */
  private lost = 0;
  /** The text so far of `top`, where that comes in several tokens and may still be of a type other than text. */
  private value = "";
  private entries = 0;
  private characters = 0;
  private names: NameTable | undefined;

  constructor(
    /** It bounds the paths and attributes that are listed, and so the memory. */
    private readonly most: number = MOST_ENTRIES,
    /** The types to look for. Each that is left out saves time. */
    private readonly types: Fits = Fits.Anything,
  ) {
    this.document.count = 1;
  }

  /** The paths so far, each before its children. */
  get paths(): SurveyPath[] {
    const paths: SurveyPath[] = [];
    const stack = [this.document];
    for (let path = stack.pop(); path; path = stack.pop()) {
      if (path.parent) paths.push(path);
      for (let n = path.children.length - 1; n >= 0; n--) stack.push(path.children[n]);
    }
    return paths;
  }

  consume(tokens: Tokens): undefined {
    if (tokens.names !== this.names) this.useNames(tokens.names);
    const { data, length } = tokens;
    for (let index = 0; index < length; index += Slot.Size) {
      const head = data[index];
      const kind = head & Kind.Mask;
      if (kind === Kind.Open) {
        const end = attributesEnd(head, index);
        this.open(tokens, index, end);
        index = end - Slot.Size;
      } else if (this.lost > 0) {
        if (kind === Kind.Close) this.lost--;
        else if (kind === Kind.Entity) this.top.unresolved = true;
      } else if (kind === Kind.Close) this.close();
      else if (kind === Kind.Text || kind === Kind.Cdata) this.text(tokens, index);
      else if (kind === Kind.Entity) this.entity(tokens, index);
    }
  }

  end(): void {}

  private useNames(names: NameTable): void {
    for (const { members, attributeMembers } of [this.document, ...this.paths]) {
      members.byId.clear();
      attributeMembers.byId.clear();
    }
    this.names = names;
  }

  private open(tokens: Tokens, index: number, end: number): void {
    const { data } = tokens;
    const { top: parent } = this;
    const id = data[index + Slot.Name];
    if (parent.lastWithChildren !== parent.count) this.noteChild();
    const path = this.lost > 0 ? undefined : (parent.members.byId.get(id) ?? this.child(tokens.names.list[id]));
    if (path === undefined) {
      this.lost++;
      this.unlisted += (end - index) / Slot.Size;
      return;
    }
    path.count++;
    if (path.lastHolder !== parent.count) path.holders++;
    path.lastHolder = parent.count;
    this.top = path;
    const { byId } = path.attributeMembers;
    for (let at = index + Slot.Size; at < end; at += Slot.Size) {
      const attribute = byId.get(data[at + Slot.Name]) ?? this.attribute(tokens.names.list[data[at + Slot.Name]]);
      if (attribute === undefined) continue;
      attribute.count++;
      if (data[at] & Flag.Unresolved) {
        attribute.unresolved = true;
        attribute.fits = Fits.Nothing;
      }
      if (attribute.fits !== Fits.Nothing) narrowToToken(attribute, tokens, at);
      if (attribute.sample === "" && hasInk(tokens, at)) attribute.sample = extendSample("", tokens.text(at));
    }
  }

  private close(): void {
    const { top } = this;
    if (this.value !== "") narrowToText(top, this.value);
    this.value = "";
    this.top = top.parent as SurveyPath;
  }

  private noteChild(): void {
    const { top } = this;
    top.lastWithChildren = top.count;
    top.withChildren++;
    if (top.lastWithText === top.count) top.mixed++;
    top.fits = Fits.Nothing;
    this.value = "";
  }

  private child(name: Name): SurveyPath | undefined {
    return this.find(this.top.members, name, () => new SurveyPath(name, this.top));
  }

  private attribute(name: Name): SurveyAttribute | undefined {
    if (name.namespace === XMLNS_NAMESPACE) return undefined;
    this.top.nil ||= name.localName === "nil" && name.namespace === XSI_NAMESPACE;
    const attribute = this.find(this.top.attributeMembers, name, () => new SurveyAttribute(name));
    if (!attribute) this.unlisted++;
    return attribute;
  }

  /** The member for a name that is not cached. It is made if there is room. */
  private find<T extends Seen>(members: Members<T>, name: Name, make: () => T): T | undefined {
    const namesakes = members.byLocalName.get(name.localName) ?? [];
    let member = namesakes.find(({ namespace }) => namespace === name.namespace);
    if (!member) {
      const characters = this.characters + this.top.length + name.name.length + name.namespace.length;
      if (this.entries >= this.most || characters > MOST_CHARACTERS) {
        // Once one name has been refused, all are: a path that joined later would have too low a count.
        this.entries = this.most;
        this.top.incomplete = true;
        for (const namesake of namesakes) namesake.shadowed = true;
        return undefined;
      }
      this.entries++;
      this.characters = characters;
      member = make();
      member.fits = this.types;
      members.add(member);
    }
    if (member.name === name.name) members.byId.set(name.id, member);
    else member.respelt = true;
    return member;
  }

  private text(tokens: Tokens, index: number): void {
    const { top } = this;
    if (top.lastWithText !== top.count) {
      if (!hasInk(tokens, index)) return;
      this.noteText();
    }
    if (top.fits !== Fits.Nothing) {
      if (this.value === "" && isLeaf(tokens, index)) narrowToToken(top, tokens, index);
      else this.value = extendValue(this.value, tokens.text(index));
    }
    if (top.sampledAt === top.count) top.sample = extendSample(top.sample, tokens.text(index));
  }

  private entity(tokens: Tokens, index: number): void {
    const { top } = this;
    const event = tokens.event(index);
    top.unresolved = true;
    top.fits = Fits.Nothing;
    if (top.lastWithText !== top.count) this.noteText();
    if (top.sampledAt === top.count && "name" in event) top.sample = extendSample(top.sample, `&${event.name};`);
  }

  private noteText(): void {
    const { top } = this;
    top.lastWithText = top.count;
    if (top.lastWithChildren === top.count) top.mixed++;
    if (top.withText++ === 0) top.sampledAt = top.count;
  }
}
