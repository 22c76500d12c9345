// The flags that every command has, since every command reads XML.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ParseOptions } from "../scan/options.ts";
import { LIMITS, type LimitFlags, limitFlag } from "./limit-flags.ts";
import { warnings } from "./terminal.ts";

export interface ReadFlags extends LimitFlags {
  entry?: string;
  lenient?: boolean;
  encoding?: string;
  dtd?: string;
  ns?: [prefix: string, uri: string][];
  documents?: ParseOptions["documents"];
}

export interface OutputFlags extends ReadFlags {
  output?: string;
}

/** Reads a flag's value as a whole number from `least` up. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} up.`);
  };
}

/** Gathers the values of a flag that may be repeated. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function byteCount(text: string): number {
  const [, digits, unit] = /^(\d+)([KMG]?)$/.exec(text.toUpperCase()) ?? [];
  if (!digits) throw new InvalidArgumentError("Expected a number of bytes, such as 4096, 64K, 512M or 2G.");
  return Number(digits) * 1024 ** ["", "K", "M", "G"].indexOf(unit);
}

function binding(text: string, earlier: ReadFlags["ns"] = []): ReadFlags["ns"] {
  const [, prefix, uri] = /^([^=:\s]+)=(.*)$/s.exec(text) ?? [];
  if (!prefix) throw new InvalidArgumentError("Expected prefix=uri, such as a=http://www.w3.org/2005/Atom.");
  return [...earlier, [prefix, uri]];
}

export function addReadFlags(command: Command): Command {
  const documents = new Option("--documents <kind>", "what the input holds");
  command
    .optionsGroup("Reading:")
    .option("--entry <name>", "read this member of a zip or 7z archive, or those that match a glob")
    .option("--strict", "fail if there is any warning")
    .on("option:strict", () => {
      warnings.strict = true;
    })
    .option("--lenient", "mend broken XML, and report each repair")
    .option("--encoding <name>", "override the detected encoding")
    .option("--dtd <file>", "the external DTD that declares the entities")
    .option("--ns <prefix=uri>", "bind a prefix for paths (repeatable)", binding)
    .addOption(documents.choices(["single", "multiple", "fragment", "first"]))
    .optionsGroup("Limits:");
  for (const [key, meaning] of Object.entries(LIMITS)) {
    command.option(`${limitFlag(key)} <n>`, meaning, key.endsWith("Bytes") ? byteCount : wholeNumber(0));
  }
  return command;
}
