// Settings of V8 that suit the command. Its flags differ between versions, so each is set only where it has been measured.
import { setFlagsFromString } from "node:v8";

const IS_NODE_20 = process.versions.v8?.startsWith("11.3.") === true;

/**
 * Has only the hottest functions optimised. V8 does that work on spare cores, and for each thread anew. Where no core
 * is spare, it takes more time from the threads than it saves them. Call it once they have started, since Node's own
 * modules load more slowly after a flag has changed.
 */
export function optimiseLess(): void {
  if (IS_NODE_20) setFlagsFromString("--interrupt-budget=500000");
}
