import type { Stage } from "../../scan/stage.ts";
import type { ReadFlags } from "../flags.ts";
import { defaultInput, Reader } from "../input/reader.ts";
import { Exit, Problem } from "../problem.ts";
import { say } from "../terminal.ts";

/** The tokenizer does all the checking, so its tokens need not be looked at. */
const NOTHING: Stage<never> = { out: [], consume: () => undefined, end() {} };

/** Reports the first fault of each input. */
export async function check(given: string[], flags: ReadFlags): Promise<void> {
  const inputs = given.length > 0 ? given : [defaultInput()];
  const reader = await Reader.create(inputs, flags);
  reader.mostWarnings = Infinity;
  for (const input of inputs) {
    try {
      await reader.drain(input, NOTHING);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      say(error.text);
      process.exitCode = Exit.BadInput;
    }
  }
}
