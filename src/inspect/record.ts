// Chooses the elements that are a document's records.
import type { SurveyPath } from "./nodes.ts";
import type { Survey } from "./survey.ts";

/** What an element counts for in its own score, beside 1 for each element and attribute that it holds. */
const OWN_WEIGHT = 0.25;
/** A path with this many elements gets half of the credit for what it holds. */
const HALF_CREDIT = 4;
/** Two names that start with this many letters in common, and then part, name two levels of one thing. */
const STEM_LENGTH = 4;
/** An element beside the records resembles them if it has this many of their attributes and children. */
const PARTS_IN_COMMON = 3;

/**
 * The path that most likely holds the records: of those that repeat, the one that holds most of the document, with
 * less credit for one that comes only a few times. Where nothing repeats, it is the root, less any mere wrappers. A
 * group, such as a test suite, gives way to its members.
 */
export function likelyRecord(survey: Survey): SurveyPath | undefined {
  const held = new Map<SurveyPath, number>();
  let best: SurveyPath | undefined;
  let bestScore = 0;
  for (const path of survey.paths.reverse()) {
    const { count, attributes, children } = path;
    let inside = attributes.reduce((sum, attribute) => sum + attribute.count, 0);
    for (const child of children) inside += child.count + (held.get(child) as number);
    held.set(path, inside);
    const score = ((inside + OWN_WEIGHT * count) * count) / (count + HALF_CREDIT);
    if (path.repeats && path.depth > 0 && score >= bestScore) [best, bestScore] = [path, score];
  }
  const weight = (path: SurveyPath): number => path.count + (held.get(path) as number);
  let root = best ? lineage(best).at(-1) : mostCommon(survey.document.children);
  if (!root) return undefined;
  const areSeveral = root.repeats;
  while (root !== best && root.children.length === 1 && held.get(root.children[0])) [root] = root.children;
  // Each of several documents is a record, where most of it lies outside what repeats in it.
  const record = !best || (areSeveral && 2 * weight(best) < (held.get(root) as number)) ? root : best;
  return mostCommon(lineage(record).flatMap(membersOf)) ?? record;
}

/** The paths that end as `wanted` does, with or without their prefixes. */
export function findPaths(survey: Survey, wanted: string): SurveyPath[] {
  const ending = wanted.replace(/^\/\//, "");
  const endsSo = (path: string): boolean => path === ending || path.endsWith(`/${ending}`);
  const exact = survey.paths.filter(({ path }) => endsSo(path));
  return exact.length > 0 ? exact : survey.paths.filter((path) => endsSo(barePath(path)));
}

/**
 * A path and the others that hold the same kind of record: those with its name under a parent of the same name, those
 * that differ from it only by groups, like test cases inside and outside suites, and those in the same place of a
 * document whose root has another namespace, as another version of a format has.
 */
export function pathsLike(survey: Survey, record: SurveyPath): SurveyPath[] {
  const isAlike = (a?: SurveyPath, b?: SurveyPath): boolean =>
    a?.localName === b?.localName && a?.namespace === b?.namespace;
  const [place, root] = [barePath(record), lineage(record).at(-1)];
  const homes = new Set(
    survey.paths.filter((path) => isAlike(path, record) && isAlike(path.parent, record.parent)).map(aroundGroups),
  );
  return survey.paths.filter((path) => {
    if (path.localName !== record.localName) return false;
    if (isAlike(path, record) && homes.has(aroundGroups(path))) return true;
    return lineage(path).at(-1) !== root && barePath(path) === place;
  });
}

/** Those of `paths` that lie in none of the others. */
export function outermost(paths: readonly SurveyPath[]): SurveyPath[] {
  const all = new Set(paths);
  return [...all].filter((path) => lineage(path).every((outer) => outer === path || !all.has(outer)));
}

/**
 * What else could be records, and is neither in one of `records` nor around one, with the most elements first. Those
 * are the paths that repeat or that resemble a record, and the roots of documents that hold none of these.
 */
export function otherRecords(survey: Survey, records: readonly SurveyPath[]): SurveyPath[] {
  const around = new Set(records.flatMap(lineage));
  const names = new Set(records.map(({ localName }) => localName));
  const parents = new Set(records.map(({ parent }) => parent));
  const parts = new Set(records.flatMap(partNames));
  const resembles = (path: SurveyPath): boolean =>
    names.has(path.localName) ||
    (parents.has(path.parent) && partNames(path).filter((name) => parts.has(name)).length >= PARTS_IN_COMMON);
  const others = survey.paths.filter((path) => !around.has(path) && (path.repeats || resembles(path)));
  const spokenFor = new Set([...around, ...others.flatMap(lineage)]);
  const roots = survey.document.children.filter((root) => !spokenFor.has(root));
  return outermost([...records, ...others, ...roots])
    .filter((path) => !around.has(path))
    .sort((a, b) => b.count - a.count);
}

/** The first of the paths with the most elements. */
export function mostCommon(paths: readonly SurveyPath[]): SurveyPath | undefined {
  return [...paths].sort((a, b) => b.count - a.count)[0];
}

/** A path and those around it, the root last. */
export function lineage(path: SurveyPath): SurveyPath[] {
  const paths: SurveyPath[] = [];
  for (let at = path; at.parent; at = at.parent) paths.push(at);
  return paths;
}

/** The absolute path, without prefixes or namespaces. */
function barePath(path: SurveyPath): string {
  return lineage(path).reduce((rest, { localName }) => `/${localName}${rest}`, "");
}

function partNames({ attributes, children }: SurveyPath): string[] {
  return [...attributes.map(({ localName }) => `@${localName}`), ...children.map(({ localName }) => localName)];
}

/** The nearest path around this one that is no group of it. */
function aroundGroups(path: SurveyPath): SurveyPath {
  let outer = path.parent as SurveyPath;
  while (outer.parent && isMember(path, outer)) outer = outer.parent;
  return outer;
}

/** What a group holds, through any groups inside it. It is empty for an element that is no group. */
function membersOf(group: SurveyPath): SurveyPath[] {
  return group.children
    .filter((child) => isMember(child, group))
    .flatMap((child) => {
      const inner = membersOf(child);
      return inner.length > 0 || child.localName === group.localName ? inner : [child];
    });
}

/**
 * A group is described as its members are, so they share an attribute. It also counts them in an attribute that is
 * named after them (`tests`), or its name is kin to theirs (`testsuite` and `testcase`). An element that repeats
 * and holds nothing but such kin needs no attribute.
 */
function isMember(child: SurveyPath, group: SurveyPath): boolean {
  const shared = child.attributes.filter(({ localName }) => group.attributeMembers.byLocalName.has(localName));
  const isBare = group.repeats && group.attributes.length === 0 && group.children.length === 1 && group.withText === 0;
  // Nearly anything can have an identifier, so to share one says nothing.
  if (shared.every(({ localName }) => /^id$/i.test(localName)) && !(isBare && namesDiverge(child, group))) return false;
  const [own, outer] = [child, group].map(({ localName }) => localName.toLowerCase());
  const isCounted = group.attributes.some((attribute) => {
    const [, stem] = /^(.{3,})s$/.exec(attribute.localName.toLowerCase()) ?? [];
    // The sample is asked, since a survey for CSV looks for no types, and the record must not depend on the format.
    return stem !== undefined && own.startsWith(stem) && /^\d+ ?$/.test(attribute.sample);
  });
  const sharesStem = own.slice(0, STEM_LENGTH) === outer.slice(0, STEM_LENGTH);
  const isKin = sharesStem && (child.repeats || own === outer) && (own === outer || !own.startsWith(outer));
  return isCounted || isKin;
}

/** Whether neither name is just the start of the other, as it is for a list (`entries`) and its `entry`. */
function namesDiverge({ localName: own }: SurveyPath, { localName: outer }: SurveyPath): boolean {
  const [a, b] = [own.toLowerCase(), outer.toLowerCase()];
  return !a.startsWith(b) && !b.startsWith(a.replace(/y$/, ""));
}
