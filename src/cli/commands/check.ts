import type { Stage } from "../../scan/stage.ts";
import type { ReadFlags } from "../flags.ts";
import { findInputs } from "../input/find.ts";
import { Reader } from "../input/reader.ts";
import { Exit, Problem, usage } from "../problem.ts";
import { say } from "../terminal.ts";

interface CheckFlags extends ReadFlags {
  xsd?: string;
  record?: string;
}

/** The tokenizer does all the checking, so its tokens need not be looked at. */
const NOTHING: Stage<never> = { out: [], consume: () => undefined, end() {} };

function loadSchemaCheck(): Promise<typeof import("./check-schema.ts")> {
  return import("./check-schema.ts").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND" || !error.message.includes("libxml2-wasm")) throw error;
    throw usage("--xsd needs the package libxml2-wasm. Install it beside xmlsift: npm install libxml2-wasm");
  });
}

/** Reports the first fault of each input's syntax, and with `--xsd` the faults against the schema before it. */
export async function check(given: string[], flags: CheckFlags): Promise<void> {
  const { xsd, record } = flags;
  if (record !== undefined && xsd === undefined) throw usage("--record names what to validate, so it needs --xsd");
  const inputs = await findInputs(given, flags);
  const reader = await Reader.create(inputs, flags);
  reader.mostWarnings = Infinity;
  const schema = xsd === undefined ? undefined : new (await loadSchemaCheck()).SchemaCheck(xsd, record, reader);
  for (const input of inputs) {
    try {
      await (schema ? schema.run(input) : reader.drain(input, NOTHING));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      say(error.text);
      process.exitCode = Exit.BadInput;
    }
  }
}
