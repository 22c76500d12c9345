import type { XmlName } from "../common/event-types.ts";
import { MIB } from "../common/limits.ts";
import { objectArray } from "../common/objects.ts";

/** What a prefix stands for at the point that the scanner has reached. */
export interface Binding {
  uri: string | undefined;
}

/** The binding of an attribute without a prefix, which is in no namespace. */
export const NO_NAMESPACE: Binding = { uri: "" };

const NOT_SPELT: Uint8Array = new Uint8Array(0);

/** An element's or attribute's name, resolved. There is one for each distinct name and namespace. */
export class Name implements XmlName {
  readonly prefix: string;
  readonly localName: string;
  /** The first attribute name seen with this namespace and local name, whatever its prefix. */
  expanded: Name = this;
  /** The last tag that had an attribute of this expanded name, so that a repeat is found without a search. */
  lastTag = -1;
  /** The number of the last element that selectors passed with this name or attribute, so that an error can say what a record held. */
  seenAt = 0;
  /** The name's bytes, their hash and its prefix's binding, by which the scanner finds it without making a string. */
  spelling = NOT_SPELT;
  hash = 0;
  binding = NO_NAMESPACE;
  /** The `cached` list that has this name, so that it is added only once. */
  listedIn: Name[] | undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    readonly namespace: string,
    readonly isAttribute: boolean,
  ) {
    const colon = name.indexOf(":");
    this.prefix = colon > 0 ? name.slice(0, colon) : "";
    this.localName = colon > 0 ? name.slice(colon + 1) : name;
  }
}

const enum Cache {
  Slots = 1024,
  /** A look-up tries this many slots, so hashes made to collide cost little. Names left out go through `intern`. */
  Probes = 4,
}

/** A name costs about this much beside its characters. */
const NAME_OVERHEAD = 256;

/** Numbers the names of a stream, so that tokens and selectors compare integers. */
export class NameTable {
  /** By id. */
  readonly list: Name[] = objectArray();
  /** Whether an attribute called `nil` has been seen. Until then, selectors need not look for `xsi:nil`. */
  hasNil = false;
  /** The names in the cache, in the order added. Their bytes alone identify them, so the kernel gets them too. */
  cached: Name[] = objectArray();
  private readonly byNamespace = new Map<string, Map<string, Name>>();
  private slots: (Name | undefined)[] = new Array(Cache.Slots);
  private size = 0;
  private capacity = 2 * MIB;

  /** A full table is replaced between batches, so that endless distinct names take bounded memory. */
  get full(): boolean {
    return this.size > this.capacity;
  }

  /** Leaves room for as much again as is here, for a new table that starts with the names of the open elements. */
  makeRoom(): void {
    this.capacity += 2 * this.size;
  }

  intern(name: string, namespace: string, isAttribute: boolean): Name {
    let names = this.byNamespace.get(namespace);
    if (!names) {
      names = new Map();
      this.byNamespace.set(namespace, names);
      this.size += namespace.length;
    }
    const key = isAttribute ? `@${name}` : `<${name}`;
    let entry = names.get(key);
    if (!entry) {
      entry = new Name(this.list.length, name, namespace, isAttribute);
      this.list.push(entry);
      names.set(key, entry);
      this.size += name.length + NAME_OVERHEAD;
      if (isAttribute && entry.prefix) {
        entry.expanded = names.get(`=${entry.localName}`) ?? entry;
        names.set(`=${entry.localName}`, entry.expanded);
        this.hasNil ||= entry.localName === "nil";
      }
    }
    return entry;
  }

  /** The name with these bytes under the bindings now in force, if it is in the cache. */
  find(bytes: Uint8Array, start: number, end: number, hash: number): Name | undefined {
    for (let probe = 0; probe < Cache.Probes; probe++) {
      const name = this.slots[(hash + probe) & (Cache.Slots - 1)];
      if (name === undefined) break;
      if (name.hash === hash && name.binding.uri === name.namespace && spellingEnd(name, bytes, start) === end)
        return name;
    }
    return undefined;
  }

  /** Empties the cache, when a DTD may have changed what its names need. */
  clearCache(): void {
    this.slots = new Array(Cache.Slots);
    this.cached = objectArray();
  }

  /** Lets `find` give `name`, which must have its spelling. */
  addToCache(name: Name, hash: number, binding: Binding): void {
    if (name.listedIn !== this.cached) this.cached.push(name);
    name.listedIn = this.cached;
    name.hash = hash;
    name.binding = binding;
    let slot = 0;
    for (let probe = 0; probe < Cache.Probes; probe++) {
      slot = (hash + probe) & (Cache.Slots - 1);
      if (this.slots[slot] === undefined || this.slots[slot] === name) break;
    }
    this.slots[slot] = name;
  }
}

/** The index after `name` if `bytes` spell it from `start`, or else -1. */
export function spellingEnd({ spelling }: Name, bytes: Uint8Array, start: number): number {
  const { length } = spelling;
  for (let at = 0; at < length; at++) if (spelling[at] !== bytes[start + at]) return -1;
  return start + length;
}

/** Adds a byte to the hash of a name, which starts at 0. */
export function hashByte(hash: number, byte: number): number {
  return (Math.imul(hash, 31) + byte) | 0;
}

/** Finishes a hash. It stays a small integer, and an element's never equals an attribute's. */
export function hashEnd(hash: number, isAttribute: boolean): number {
  return (hash & 0x1fffffff) | (isAttribute ? 0x20000000 : 0);
}
