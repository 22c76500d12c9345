// Set-up for the second run of the tests: the kernel is offered every input, however small.
import { loadKernel, policy } from "../../src/kernel/instance.ts";

Object.assign(policy, { afterBytes: 0, fromBytes: 1 });
if (!loadKernel()) throw new Error("The kernel did not compile");
