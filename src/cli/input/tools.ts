// Runs the system's own unpackers. No shell is involved, so no name is ever read as a command.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { ignore } from "../../common/objects.ts";
import { pour } from "./pour.ts";

/** Of what a tool writes to standard error. */
const MOST_KEPT = 1000;

export type ToolFormat = keyof typeof TOOLS;

/** For each format, the programs that read it, in the order in which they are tried. */
const TOOLS = { bzip2: ["bzip2"], xz: ["xz"], zstd: ["zstd"], "7z": ["7z", "7zz", "7za", "7zr"] };

interface ToolOptions {
  stdin?: AsyncIterable<Uint8Array>;
  /** Gets what a tool had to say although it succeeded, such as that it ignored some of its input. */
  onWarning?: (message: string) => void;
}

/** A tool's output. Its failure, or that of its input, is thrown after all that it has written. */
export async function* runTool(
  format: ToolFormat,
  args: string[],
  { stdin, onWarning }: ToolOptions = {},
): AsyncGenerator<Uint8Array> {
  const child = await start(format, args);
  const stop = (): void => void child.kill();
  process.once("exit", stop);
  let said = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    said = (said + text).slice(0, MOST_KEPT);
  });
  // A tool that stops reading says why itself.
  child.stdin.on("error", ignore);
  let inputFault: { error: unknown } | undefined;
  if (!stdin) child.stdin.end();
  else {
    pour(stdin, child.stdin).catch((error: unknown) => {
      inputFault = { error };
    });
  }
  const closed = once(child, "close");
  closed.catch(ignore);
  try {
    yield* child.stdout;
    const [status, signal] = await closed;
    if (inputFault) throw inputFault.error;
    // bzip2 goes on to guess at the cause, and to give paragraphs of advice.
    const [firstParagraph] = said.trim().split(/\n\s*\n|\s*\*Possible\*/);
    const reason = firstParagraph.replace(/\s+/g, " ");
    if (status !== 0) {
      const how = signal ? `was ended by ${signal}` : `failed with status ${status}`;
      throw new Error(`${child.spawnfile} ${how}${reason && `: ${reason}`}`);
    }
    if (reason) onWarning?.(reason);
  } finally {
    process.off("exit", stop);
    stop();
  }
}

async function start(format: ToolFormat, args: string[]): Promise<ChildProcessWithoutNullStreams> {
  for (const program of TOOLS[format]) {
    const child = spawn(program, args, { windowsHide: true });
    try {
      await once(child, "spawn");
      return child;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
  }
  throw new Error(`it is packed with ${format}, and the program ${TOOLS[format][0]} is not on the PATH. Install it`);
}
