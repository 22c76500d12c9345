// What a survey knows about one path, and how to spell that path so that a selector matches it and nothing else.

import type { XmlName } from "../common/event-types.ts";
import { isQName } from "../common/grammar.ts";
import { ById } from "./by-id.ts";
import { Fits } from "./types.ts";

/** What elements and attributes have in common. The name is the first spelling seen. */
export abstract class Seen implements XmlName {
  readonly name: string;
  readonly prefix: string;
  readonly localName: string;
  readonly namespace: string;
  count = 0;
  /** The start of the first value that is not blank, with its white space collapsed. Empty if there is none. */
  sample = "";
  /** The types that all its values fit. A blank value is a missing one, so it fits any. */
  fits: Fits = Fits.Anything;
  /** How many values that are not blank have been tried against the types. The count stops once none fits. */
  typed = 0;
  /** Some value holds an entity that could not be replaced. */
  unresolved = false;
  /** It has been written with more than one prefix. */
  respelt = false;
  /** A sibling that the survey had no room for has the same local name. */
  shadowed = false;

  constructor({ name, prefix, localName, namespace }: XmlName) {
    this.name = name;
    this.prefix = prefix;
    this.localName = localName;
    this.namespace = namespace;
  }
}

/** The children or the attributes of one path. There is one member for each namespace and local name. */
export class Members<T extends Seen> {
  /** In the order first seen. */
  readonly list: T[] = [];
  readonly byLocalName = new Map<string, T[]>();
  readonly byId = new ById<T>();

  add(member: T): void {
    this.list.push(member);
    const namesakes = this.byLocalName.get(member.localName);
    if (namesakes) namesakes.push(member);
    else this.byLocalName.set(member.localName, [member]);
  }
}

/** All the attributes of one name on one path. */
export class SurveyAttribute extends Seen {}

/** All the elements on one path from the root. */
export class SurveyPath extends Seen {
  readonly members = new Members<SurveyPath>();
  /** Without the `xmlns` ones. */
  readonly attributeMembers = new Members<SurveyAttribute>();
  /** The root is 0. */
  readonly depth: number;
  /** The length of the path as written. */
  readonly length: number;
  /** How many of the parent's elements hold at least one of these. */
  holders = 0;
  /** The parent's `count` when one of these last opened, which tells a repeat from a first. */
  lastHolder = -1;
  /** How many have text of their own that is not blank. */
  withText = 0;
  lastWithText = -1;
  /** How many have child elements, and how many have both those and text. */
  withChildren = 0;
  lastWithChildren = -1;
  mixed = 0;
  /** The survey had no room for some of its children or attributes. */
  incomplete = false;
  /** The `count` of the element that `sample` comes from. */
  sampledAt = -1;
  /** Some have `xsi:nil`, which selectors take for missing. */
  nil = false;

  /** The document is the one path without a parent. */
  constructor(
    name: XmlName,
    readonly parent?: SurveyPath,
  ) {
    super(name);
    this.depth = parent ? parent.depth + 1 : -1;
    this.length = parent ? parent.length + name.name.length + 1 : 0;
  }

  get children(): readonly SurveyPath[] {
    return this.members.list;
  }

  get attributes(): readonly SurveyAttribute[] {
    return this.attributeMembers.list;
  }

  /** Some parent holds more than one. */
  get repeats(): boolean {
    return this.count > this.holders;
  }

  /** The absolute path, as a top-level selector takes it. It may change while the survey goes on. */
  get path(): string {
    return topSteps(this)
      .map(({ text }) => `/${text}`)
      .join("");
  }
}

/** The types that all the values of these elements or attributes fit. Where all are blank, they are text. */
export function fitsOf(all: readonly Seen[]): Fits {
  return all.some(({ typed }) => typed > 0)
    ? all.reduce((fits, seen) => fits & seen.fits, Fits.Anything)
    : Fits.Nothing;
}

/** One step of a path. One that is not `exact` may match siblings too. */
export interface StepText {
  text: string;
  exact: boolean;
}

/** The name as written where that is enough, and otherwise with its namespace. */
function spell<T extends Seen>(own: T, siblings: Members<T>, bareMatches: (other: T) => boolean): StepText {
  const { name, prefix, localName, namespace } = own;
  // HTML allows names that a path cannot hold.
  if (!isQName(name)) return { text: "*", exact: false };
  const alsoMatched = (other: T): boolean =>
    other !== own && (other.respelt || (prefix ? other.prefix === prefix : bareMatches(other)));
  if (!own.respelt && !own.shadowed && !siblings.byLocalName.get(localName)?.some(alsoMatched)) {
    return { text: name, exact: true };
  }
  const exact = !/[{}]/.test(namespace);
  return { text: exact ? `{${namespace}}${localName}` : `*:${localName}`, exact };
}

/** The steps from the document, for a top-level path, where a bare name matches in any namespace. */
export function topSteps(path: SurveyPath): StepText[] {
  const steps: StepText[] = [];
  for (let at = path; at.parent; at = at.parent) steps.push(spell(at, at.parent.members, () => true));
  return steps.reverse();
}

/** The step in a field, where a bare name matches an element that has no prefix or shares its parent's namespace. */
export function fieldStep(child: SurveyPath, parent: SurveyPath): StepText {
  return spell(child, parent.members, (other) => !other.prefix || other.namespace === parent.namespace);
}

/** The step for an attribute, without its `@`. */
export function attributeStep(attribute: SurveyAttribute, owner: SurveyPath): StepText {
  return spell(attribute, owner.attributeMembers, (other) => !other.prefix);
}
