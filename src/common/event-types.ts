import type { Position } from "./errors.ts";

/** An element's or attribute's name. `prefix` and `namespace` are `""` where there is none. */
export interface XmlName {
  /** As written, with its prefix. */
  name: string;
  prefix: string;
  localName: string;
  namespace: string;
}

/** An attribute of an `open` event. */
export interface XmlAttribute extends XmlName {
  value: string;
  /** Present where `value` holds a reference, left as written, to this entity from a DTD that was not read. */
  entity?: string;
}

/** `<?xml version="1.0"?>` */
export interface DeclarationEvent extends Partial<Position> {
  type: "declaration";
  version: string;
  encoding?: string;
  standalone?: boolean;
}

/** `<!DOCTYPE name …>` */
export interface DoctypeEvent extends Partial<Position> {
  type: "doctype";
  name: string;
  publicId?: string;
  systemId?: string;
  internalSubset?: string;
}

/** A start tag, or the first half of an empty-element tag. */
export interface OpenEvent extends XmlName, Partial<Position> {
  type: "open";
  /** In document order, `xmlns` ones included, then those that the DTD gives by default. */
  attributes: XmlAttribute[];
  selfClosing: boolean;
  /** The root is 0. */
  depth: number;
}

/** An end tag. One also follows a self-closing `open`. */
export interface CloseEvent extends XmlName, Partial<Position> {
  type: "close";
  depth: number;
}

/** A run of text, with references replaced. Only a run over 1 MiB comes in pieces. */
export interface TextEvent extends Partial<Position> {
  type: "text";
  text: string;
}

/** A CDATA section. Only one over 1 MiB comes in pieces. */
export interface CdataEvent extends Partial<Position> {
  type: "cdata";
  text: string;
}

/** `<!--text-->` */
export interface CommentEvent extends Partial<Position> {
  type: "comment";
  text: string;
}

/** `<?target text?>` */
export interface InstructionEvent extends Partial<Position> {
  type: "instruction";
  target: string;
  text: string;
}

/** `&name;`, where the entity is external or may be declared in a DTD that was not read. */
export interface EntityEvent extends Partial<Position> {
  type: "entity";
  name: string;
}

/** What the parser emits and the writer takes. `line`, `column` and `offset` are there with `positions: true`. */
export type XmlEvent =
  | DeclarationEvent
  | DoctypeEvent
  | OpenEvent
  | CloseEvent
  | TextEvent
  | CdataEvent
  | CommentEvent
  | InstructionEvent
  | EntityEvent;
