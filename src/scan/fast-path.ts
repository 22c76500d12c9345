import { copyIn, type Kernel, loadKernel, policy } from "../kernel/instance.ts";
import { Area, Entry, Most, Register } from "../kernel/layout.ts";
import { noteLoaded } from "../kernel/ranges.ts";
import type { Binding, Name } from "./names.ts";
import { Phase, type ScanState } from "./state.ts";
import { Flag, Kind, Slot } from "./tokens.ts";

/** How many of the open elements the kernel is told of. It hands back the end tag of any further out. */
const MOST_SHARED_DEPTH = 16;

let scanners = 0;

/** Adds the kernel's tokens to the batch. The last may be the start of a CDATA section that goes on. */
function takeTokens(s: ScanState, made: Int32Array): void {
  const { tokens } = s;
  if (made.length === 0) return;
  tokens.reserve(made.length);
  tokens.data.set(made, tokens.length);
  tokens.length += made.length;
  const last = made[made.length - Slot.Size] & (Kind.Mask | Flag.More);
  s.phase = last === (Kind.Cdata | Flag.More) ? Phase.Cdata : Phase.Content;
}

/**
 * Hands ordinary content to the kernel, which makes the same tokens faster. The kernel's copy of the names, prefixes
 * and open elements is brought up to date before each call, since the scanner or another stream may have run meanwhile.
 */
export class FastPath {
  private readonly id = ++scanners;
  /** The list of names that the kernel copies, how many of them it has, and the address of its next entry. */
  private names: Name[] | undefined;
  private syncedNames = 0;
  private entriesEnd = 0;
  /** By name id: the address of an element's entry. */
  private readonly entries = new Map<number, number>();
  /** The address of each prefix's binding, and a number for each namespace. */
  private readonly bindings = new Map<Binding, number>();
  private readonly namespaces = new Map<string | undefined, number>();
  private revision = -1;
  /** Added to an address in the kernel's copy of the input, this gives the index in the window. */
  private bias = 0;
  /** The index in the window at which the kernel's copy ends. */
  private loadedEnd = 0;
  /** The address up to which the kernel's copy holds only characters that XML allows. */
  private limit = 0;

  /** Discards the kernel's copy of the input. Call it whenever the window may have changed. */
  unload(): void {
    this.loadedEnd = 0;
  }

  /** Adds tokens for as much from `s.pos` as the kernel takes, which may be nothing, and returns the index after it. */
  scan(s: ScanState): number {
    const { pos, elements, limits } = s;
    if (s.end - pos < policy.fromBytes || s.input.read < policy.afterBytes) return pos;
    // The kernel does not check a token's length.
    if (limits.tokenBytes < s.end && limits.tokenBytes < Most.Bytes) return pos;
    const kernel = loadKernel();
    if (!kernel) return pos;
    this.syncNames(kernel, s);
    if (pos >= this.loadedEnd) this.load(kernel, s);
    if (pos - this.bias >= this.limit) return pos;

    const { words } = kernel;
    if (s.phase === Phase.Cdata) {
      const next = kernel.section(Area.Tokens, pos - this.bias, this.limit, this.bias) + this.bias;
      if (next > pos) takeTokens(s, words.subarray(Area.Tokens / 4, Area.Tokens / 4 + Slot.Size));
      return next;
    }
    const { ids, depth } = elements;
    // The scanner closes the root, and any element that declares a namespace.
    const floor = Math.max(elements.declaringDepth, depth - MOST_SHARED_DEPTH, s.documents === "fragment" ? 0 : 1);
    if (floor > depth) return pos;
    const stack = Area.Stack / 4 - floor;
    for (let level = floor; level < depth; level++) words[stack + level] = this.entries.get(ids[level]) ?? 0;
    const stackLimit = 4 * (stack + Math.min(Math.ceil(limits.depth), floor + Most.Depth));
    const next = kernel.scan(pos - this.bias, this.limit, this.bias, 4 * (stack + depth), stackLimit, s.maxAttributes);

    elements.depth = words[Register.StackEnd / 4] / 4 - stack;
    for (let level = floor; level < elements.depth; level++) {
      if (words[stack + level] !== 0) ids[level] = words[(words[stack + level] + Entry.Id) / 4];
    }
    takeTokens(s, words.subarray(Area.Tokens / 4, words[Register.TokensEnd / 4] / 4));
    return next + this.bias;
  }

  private load(kernel: Kernel, { bytes, pos, end, input }: ScanState): void {
    this.loadedEnd = Math.min(end, pos + Most.Bytes);
    this.bias = pos - Area.Input;
    copyIn(kernel, Area.Input, bytes, pos, this.loadedEnd);
    this.limit = kernel.validate(Area.Input, !input.isSoundUtf8);
    noteLoaded(bytes, pos, this.limit + this.bias);
  }

  private syncNames(kernel: Kernel, { elements }: ScanState): void {
    const { cached } = elements.names;
    if (kernel.owner !== this.id || cached !== this.names) {
      kernel.owner = this.id;
      kernel.bytes.fill(0, Area.Slots, Area.Entries);
      this.names = cached;
      this.syncedNames = this.loadedEnd = 0;
      this.entriesEnd = Area.Entries;
      for (const map of [this.entries, this.bindings, this.namespaces]) map.clear();
    }
    for (; this.syncedNames < Math.min(cached.length, Most.Names); this.syncedNames++) {
      this.addEntry(kernel, cached[this.syncedNames]);
      this.revision = -1;
    }
    if (this.revision === elements.revision) return;
    this.revision = elements.revision;
    for (const [{ uri }, address] of this.bindings) kernel.words[address / 4] = this.namespaces.get(uri) ?? -1;
  }

  private addEntry({ words, bytes, addName }: Kernel, name: Name): void {
    const { bindings, namespaces, entriesEnd: entry } = this;
    const { id, spelling, binding, namespace, isAttribute, expanded } = name;
    const end = (entry + Entry.Spelling + spelling.length + 3) & ~3;
    if (end > Area.Entries + Most.Entries) return;
    this.entriesEnd = end;
    if (!bindings.has(binding)) bindings.set(binding, Area.Bindings + 4 * bindings.size);
    if (!namespaces.has(namespace)) namespaces.set(namespace, namespaces.size);
    bytes.fill(0, entry, end);
    words[(entry + Entry.Id) / 4] = id;
    words[(entry + Entry.Length) / 4] = spelling.length;
    words[(entry + Entry.Binding) / 4] = bindings.get(binding) as number;
    words[(entry + Entry.Namespace) / 4] = namespaces.get(namespace) as number;
    words[(entry + Entry.Stamp) / 4] = isAttribute ? Area.Stamps + 4 * (expanded.id % Most.Names) : 0;
    bytes.set(spelling, entry + Entry.Spelling);
    addName(entry);
    this.entries.set(id, entry);
  }
}
