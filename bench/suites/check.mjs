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
  "xmlsift check": (runtime, dist) => [...runtime.command, distFile("cli", dist), "check"],
  xmlwf: () => ["xmlwf"],
  "xmllint --stream --noout": () => ["xmllint", "--stream", "--noout"],
};

/** Each turn is a new process. A command must reject a document whose last tag is wrong before its times count. */
function start({ runtime }, { contender, input, broken, dist }) {
  const command = contenders[contender](runtime, dist);
  return {
    ready: execute([...command, broken]).then(({ status }) => {
      if (status === 0) throw new Error(`${contender} accepted a broken document`);
    }),
    async turn() {
      const before = performance.now();
      const { status, stdout, stderr } = await execute([...command, input]);
      const seconds = (performance.now() - before) / 1000;
      if (status !== 0) throw new Error(`${contender} failed:\n${stdout}${stderr}`);
      return statSync(input).size / 1e6 / seconds;
    },
  };
}

export function run(options) {
  const makeJob = (shape) => {
    const parts = sample(shape);
    return {
      input: tempFile(`check-${shape}`, () => repeat(parts, options.mb)),
      broken: tempFile(`broken-${shape}`, () => [parts.head, parts.body, "</wrong>"]),
    };
  };
  return race(options, { contenders, makeJob, start });
}
