import type { SurveyPath } from "./nodes.ts";
import type { Survey } from "./survey.ts";

/** What an element counts for in its own score, beside 1 for each element and attribute that it holds. */
const OWN_WEIGHT = 0.25;
/** A path with this many elements gets half of the credit for what it holds. */
const HALF_CREDIT = 4;

/**
 * The path that most likely holds the records: of those that repeat, the one that holds most of the document, with
 * less credit for one that comes only a few times. Where nothing repeats, it is the root, less any mere wrappers.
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
    if (path.repeats && score >= bestScore) [best, bestScore] = [path, score];
  }
  if (best) return best;
  let record = survey.document.children.at(0);
  while (record?.children.length === 1 && held.get(record.children[0])) [record] = record.children;
  return record;
}
