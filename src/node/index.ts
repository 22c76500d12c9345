export { type AppendOptions, appendToFile } from "./append.ts";
export { type FileSource, openFile } from "./open-file.ts";
