// How a command fails: with a message for people and an exit status, and never with a stack trace.
import { grouped, printable, warnings } from "./terminal.ts";

export const Exit = {
  Success: 0,
  BadInput: 1,
  Usage: 2,
  /** These two are the statuses of diff(1). */
  Different: 1,
  Trouble: 2,
} as const;
export type Exit = (typeof Exit)[keyof typeof Exit];

interface Details {
  /** A file's name, perhaps with a line and column. */
  where?: string;
  /** Lines to show below the message. */
  lines?: string[];
  status?: Exit;
  cause?: unknown;
}

export class Problem extends Error {
  readonly status: Exit;
  /** All that is printed for it. */
  readonly text: string;

  constructor(message: string, { where = "xmlsift", lines = [], status = Exit.BadInput, cause }: Details = {}) {
    super(message, { cause });
    this.status = status;
    this.text = [`${where}: ${message}`, ...lines].map(printable).join("\n");
  }
}

/** Nobody reads the output any more, as after `| head`. */
export class ClosedPipe extends Error {}

/** Under `--strict`, fails if there has been a warning. Call it before a result replaces anything. */
export function refuseWarnings(): void {
  const { given, strict } = warnings;
  if (!strict || given === 0) return;
  throw new Problem(
    `Failed, since --strict allows no warning, and there ${given > 1 ? "were" : "was"} ${grouped(given)}`,
  );
}

/** A mistake on the command line. */
export function usage(message: string, lines?: string[]): Problem {
  return new Problem(message, { lines, status: Exit.Usage });
}

/** Builds something from paths on the command line. One that the library refuses is wrong usage. */
export function fromPaths<T>(build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
    const [message, ...lines] = error.message.replace(". For more, use xpath()", "").split("\n");
    throw usage(message, lines);
  }
}

/** Says what could not be done with a file or URL, and the system's reason. */
export function cannot(action: string, where: string, error: unknown): Problem {
  if (error instanceof Problem) return error;
  let root = error as NodeJS.ErrnoException;
  while (root.cause instanceof Error) root = root.cause;
  // Node's "ENOENT: no such file or directory, open 'a.xml'" may name a temporary file.
  const reason = /^E[A-Z]+: ([^,]+)/.exec(root.message)?.[1] ?? (root.message || root.code);
  return new Problem(`Cannot ${action}: ${reason}`, { where, cause: error });
}
