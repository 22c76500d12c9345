// What `inspect` and `convert` both do with a survey.
import { quote } from "../common/errors.ts";
import { likelyRecord, needsEntities, type Survey, type SurveyPath } from "../inspect/index.ts";
import { findPaths } from "../inspect/record.ts";
import { Problem } from "./problem.ts";
import { grouped, warn } from "./terminal.ts";

export const SUPPLY_DTD = "Some values hold entities from a DTD that was not read. Name the DTD's file with --dtd";

/** The paths that `--record` names, or else the likely record, if there is any element. */
export function chooseRecords(survey: Survey, wanted: string | undefined, where: string): SurveyPath[] {
  if (wanted === undefined) return [likelyRecord(survey) ?? []].flat();
  // A bar inside braces is part of a namespace.
  return wanted.split(/\|(?![^{]*\})/).flatMap((ending) => {
    const found = findPaths(survey, ending.trim());
    if (found.length > 0) return found;
    const advice = ending.includes("[") ? "To filter records, use xmlsift select" : "xmlsift inspect lists the paths";
    throw new Problem(`No element's path ends with ${quote(ending)}. ${advice}`, { where });
  });
}

/** Warns of what the survey could not see. */
export function warnOfGaps(survey: Survey, where: string): void {
  if (survey.unlisted > 0) {
    warn(where, `Too many different paths: ${grouped(survey.unlisted)} elements and attributes are left out`);
  }
  if (needsEntities(survey.document)) warn(where, SUPPLY_DTD);
}
