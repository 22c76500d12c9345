// The flags that every command has, since every command reads XML.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Limits } from "../common/limits.ts";
import type { ParseOptions } from "../scan/options.ts";
import { warnings } from "./terminal.ts";

export interface ReadFlags extends Partial<Record<`max${Capitalize<keyof Limits>}`, number>> {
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

const LIMITS: Record<keyof Limits, string> = {
  depth: "elements open at once (default: 1024)",
  attributes: "attributes on one element (default: 10000)",
  tokenBytes: "size of one tag or comment (default: 64M)",
  recordBytes: "size of one record (default: 256M)",
  openBytes: "size of all nested records together (default: 256M)",
  entityDepth: "entities inside entities (default: 40)",
  entityAmplification: "entity text per input byte (default: 100)",
};

/** The flag for a key of `limits`. */
export function limitFlag(key: string): string {
  return `--max-${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function limitsOf(flags: ReadFlags): Partial<Limits> {
  const given = (key: string): unknown => flags[`max${key[0].toUpperCase()}${key.slice(1)}` as keyof ReadFlags];
  return Object.fromEntries(Object.keys(LIMITS).map((key) => [key, given(key)]));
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
