#!/usr/bin/env node
// The `xmlsift` command. Each command's code is loaded only when it runs, which keeps start-up short.
import { CommanderError } from "commander";
import { ClosedPipe, Exit, Problem, refuseWarnings } from "./problem.ts";
import { createProgram } from "./program.ts";
import { printable, say } from "./terminal.ts";

/** Reports what ended a command, and gives the exit status. */
function report(error: unknown, command: string): number {
  const isDiff = command === "diff";
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.Success : Exit.Usage;
  // All that diff prints is a difference.
  if (error instanceof ClosedPipe) return isDiff ? Exit.Different : Exit.Success;
  say(error instanceof Problem ? error.text : `xmlsift: ${printable(String((error as Error)?.message ?? error))}`);
  if (isDiff) return Exit.Trouble;
  return error instanceof Problem ? error.status : Exit.BadInput;
}

// A failed write is reported to its callback. With no listener, it would also be thrown.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

const program = createProgram();
program
  .parseAsync()
  .then(refuseWarnings, (error: unknown) => {
    if (error instanceof ClosedPipe) refuseWarnings();
    throw error;
  })
  .then(
    () => process.exitCode,
    (error: unknown) => report(error, program.args[0]),
  )
  // A source that was left early may never close, so exit as soon as the last message is out.
  .then((status) => process.stdout.write("", () => process.stderr.write("", () => process.exit(status))));
