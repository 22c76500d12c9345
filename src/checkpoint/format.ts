// What a checkpoint holds. Users store it, so a change of meaning needs a new version, and version 1 must still open.
import { type Position, XmlError } from "../common/errors.ts";
import type { Decoding } from "./input.ts";

export const VERSION = 1;

/**
 * Some XML from before a checkpoint. A start tag that stands alone has the numbers of the predicates that its element
 * passed. The position is a line, a column and an offset, and is there only if fields look back.
 */
export type Piece = [xml: string, passed: number[] | null, ...position: number[]];

/** How many siblings have reached a predicate `[n]`: the predicate's number, the siblings' depth, and the count. */
export type Count = [predicate: number, depth: number, count: number];

/** What a selector's run knows between two records. */
export interface Surroundings {
  /** A skeleton of the document so far: the open elements' start tags, and the input that fields look back to. */
  skeleton: Piece[];
  counts: Count[];
  /** For each top-level path: how many elements `chunks` has numbered. */
  captured: number[];
}

/** What the scanner knows between two tags, apart from the open elements. */
export interface Prolog {
  decoding: Decoding;
  standalone: boolean;
  /** The version in the XML declaration. */
  xmlVersion: string;
  /** The whole DOCTYPE as it was written, or `""`. */
  doctype: string;
}

/** The CRC-32 of the document's first bytes, and that of the bytes just before a place. */
export type Fingerprint = [head: number, before: number];

/**
 * A place between two records, as plain JSON. Give it to `records` as `from` or `to`. Only its position, `version` and
 * `guessed` are for you to read.
 */
export interface Checkpoint extends Position, Prolog, Surroundings {
  version: number;
  /** The place was guessed, or was reached from one that was. Its line and column count from that guessed place. */
  guessed: boolean;
  fingerprint: Fingerprint;
  /** The CRC-32 of the selector's paths, and of the options that say what they mean. */
  paths: number;
  /** For `limits.entityAmplification`: the bytes read as UTF-8, and the characters that entities have produced. */
  expansion: [read: number, produced: number];
}

/** A range of a document. It starts at the top if it has no `from`, and goes to the end if it has no `to`. */
export interface Part {
  from?: Checkpoint;
  to?: Checkpoint;
}

export function badCheckpoint(reason: string, cause?: unknown): XmlError {
  return new XmlError("bad-checkpoint", reason, undefined, cause === undefined ? undefined : { cause });
}

export function noCheckpoint(obstacle: string): TypeError {
  return new TypeError(`There is no checkpoint here, since ${obstacle}`);
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isListOf<T>(list: T[], isItem: (item: T) => boolean, length?: number): boolean {
  return Array.isArray(list) && list.length === (length ?? list.length) && list.every(isItem);
}

function isCounts(list: number[]): boolean {
  return isListOf(list, isCount);
}

function isPiece(piece: Piece): boolean {
  return typeof piece?.[0] === "string" && isListOf([piece[1] ?? [], piece.slice(2)] as number[][], isCounts);
}

function isWhole(checkpoint: Checkpoint): boolean {
  const { line, column, offset, paths, decoding, doctype, xmlVersion, standalone, guessed } = checkpoint;
  return (
    [line, column, offset, paths].every(isCount) &&
    [decoding?.encoding, decoding?.evidence, doctype, xmlVersion].every((text) => typeof text === "string") &&
    [standalone, guessed].every((flag) => typeof flag === "boolean") &&
    isListOf(checkpoint.fingerprint, isCount, 2) &&
    isListOf(checkpoint.expansion, isCount, 2) &&
    isListOf(checkpoint.skeleton, isPiece) &&
    isListOf(checkpoint.counts, isCounts) &&
    isCounts(checkpoint.captured)
  );
}

/** Refuses a value that is no checkpoint, or one that was made for other paths. */
export function checkFormat(checkpoint: Checkpoint, option: keyof Part, paths: number): void {
  if (typeof checkpoint !== "object" || checkpoint.version === undefined) {
    const found = typeof checkpoint === "string" ? "a string. Pass it through JSON.parse" : "something else";
    throw badCheckpoint(`Expected a checkpoint in the ${option} option, found ${found}`);
  }
  if (checkpoint.version !== VERSION) {
    throw badCheckpoint(`Expected a checkpoint of version ${VERSION}, found version ${checkpoint.version}`);
  }
  if (!isWhole(checkpoint)) throw badCheckpoint(`The checkpoint in the ${option} option is damaged`);
  if (checkpoint.paths !== paths) {
    throw badCheckpoint("The checkpoint was made for other paths, or with other namespaces or documents options");
  }
}

/** Whether reading on from either checkpoint gives the same records. A guess cannot know lines, columns or the expansion. */
export function sameState(one: Checkpoint, other: Checkpoint, withPositions: boolean): boolean {
  // A database may store an object's keys in another order, so only arrays are compared as text.
  const state = ({ decoding, standalone, doctype, skeleton, counts, captured }: Checkpoint): string =>
    JSON.stringify([
      decoding.encoding,
      standalone,
      doctype,
      counts,
      captured,
      skeleton.map((piece) => (withPositions ? piece : piece.slice(0, 2))),
    ]);
  return state(one) === state(other);
}

/** A copy that shares nothing with the run, or with another checkpoint. */
export function copyOf(checkpoint: Checkpoint): Checkpoint {
  return JSON.parse(JSON.stringify(checkpoint));
}
