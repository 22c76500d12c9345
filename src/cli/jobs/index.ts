// What the main thread loads once it has workers.
export { Pool } from "./pool.ts";
export { SharedInputs } from "./shared-inputs.ts";
