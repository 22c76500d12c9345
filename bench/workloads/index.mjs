import * as generated from "./generated.mjs";
import * as real from "./real.mjs";

export const workloads = { ...generated, ...real };
