// The kernel: SIMD loops in AssemblyScript. It judges nothing; it stops at whatever is unusual or wrong.
export { countBreaks, countCharacters } from "./count";
export { decode } from "./decode";
export { follow } from "./follow";
export { addName } from "./names";
export { scan, section } from "./scan";
export { transcode } from "./transcode";
export { validate } from "./validate";
