import * as few from "./few-fields.mjs";
import * as generated from "./generated.mjs";
import * as real from "./real.mjs";

export const workloads = { ...generated, ...real, ...few };
