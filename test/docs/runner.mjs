// Runs the example in each folder that it is given, in turn, and leaves outcome.json there.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { format } from "node:util";

let outcome;

globalThis.logAt =
  (line) =>
  (...values) => {
    const lines = format(...values).replace(/\n$/, "");
    outcome.printed[line] ??= [];
    outcome.printed[line].push(...lines.split("\n").map((text) => text.trimEnd()));
  };

// Nothing leaves this machine: a URL on the web is answered with the sample of the same file name.
const realFetch = fetch;
globalThis.fetch = async (url, options) => {
  const { hostname, pathname } = new URL(url instanceof Request ? url.url : url);
  if (["", "localhost", "127.0.0.1"].includes(hostname)) return realFetch(url, options);
  const sample = basename(pathname);
  if (!existsSync(sample)) throw new Error(`An example fetched ${url}, but docs/example has no "${sample}"`);
  return new Response(readFileSync(sample));
};

const fail = (error) => outcome.errors.push(String(error?.stack ?? error));
process.on("unhandledRejection", fail);

for (const folder of process.argv.slice(2)) {
  process.chdir(folder);
  outcome = { printed: {}, errors: [] };
  // An example is over when it has left nothing to wait for, whether or not it has reached its last line.
  const idle = new Promise((resolve) => process.once("beforeExit", () => setImmediate(resolve)));
  let finished = false;
  // Each example counts as the script that was started, since generated code prints only then.
  process.argv[1] = join(folder, "example.js");
  import(pathToFileURL(process.argv[1])).catch(fail).then(() => {
    finished = true;
  });
  await idle;
  if (!finished) fail("It waits for something that never comes");
  writeFileSync(join(folder, "outcome.json"), JSON.stringify(outcome));
}
