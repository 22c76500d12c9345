export { type AppendOptions, appendToFile } from "./append.ts";
