// Finds out what an unknown document holds. The command and the playground share it, so it needs only the web platform.
export { buildSelector, literal, type Program, selectorCode } from "./code.ts";
export { type Field, flatFields, needsEntities, recordFields } from "./fields.ts";
export type { SurveyAttribute, SurveyPath } from "./nodes.ts";
export { likelyRecord } from "./record.ts";
export { Survey } from "./survey.ts";
