export { createTokenizer, drive as pump, parse } from "./drive.ts";
