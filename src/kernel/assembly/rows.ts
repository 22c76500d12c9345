// The entry of the command's row copier.
export { copyAll, needsQuotes } from "./copy";
export { writeRows } from "./fields";
