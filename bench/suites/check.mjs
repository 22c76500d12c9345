import { statSync } from "node:fs";
import { distFile } from "../contenders/xmlsift.mjs";
import { repeat } from "../data/chunks.mjs";
import { sample } from "../data/corpus.mjs";
import { tempFile } from "../data/files.mjs";
import { race } from "../harness/race.mjs";
import { execute } from "../harness/runtime.mjs";

export const about = "the command as a whole process, against xmlwf and xmllint";
export const defaults = { mb: 200, rounds: 3 };

const contenders = {
  "xmlsift check": (runtime) => [...runtime.command, distFile("cli"), "check"],
  xmlwf: () => ["xmlwf"],
  "xmllint --stream --noout": () => ["xmllint", "--stream", "--noout"],
};

/** A command must reject a document whose last tag is wrong before its time on a good one counts. */
async function trial({ runtime }, { contender, input, broken, verify }) {
  const command = contenders[contender](runtime);
  if (verify && (await execute([...command, broken])).status === 0) {
    throw new Error(`${contender} accepted a broken document`);
  }
  const start = performance.now();
  const { status, stdout, stderr } = await execute([...command, input]);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${contender} failed:\n${stdout}${stderr}`);
  return { seconds, rate: statSync(input).size / 1e6 / seconds };
}

export function run(options) {
  const makeJob = (shape) => {
    const parts = sample(shape);
    return {
      input: tempFile(`check-${shape}`, () => repeat(parts, options.mb)),
      broken: tempFile(`broken-${shape}`, () => [parts.head, parts.body, "</wrong>"]),
    };
  };
  return race(options, { contenders, makeJob, trial });
}
