// Set-up for the first run of the tests: all is left to the TypeScript path.
import { policy } from "../../src/kernel/instance.ts";

Object.assign(policy, { afterBytes: Infinity, fromBytes: Infinity });
