// The one instance of the kernel, which all streams share. It keeps nothing of theirs alive.
import { BINARY } from "./binary.ts";
import { Area } from "./layout.ts";

/** What assembly/index.ts exports. */
interface Exports {
  validate(start: number, checksUtf8: boolean): number;
  addName(entry: number): void;
  scan(from: number, limit: number, bias: number, stackEnd: number, stackLimit: number, mostAttributes: number): number;
  decode(start: number, end: number, replace: number): number;
  section(token: number, start: number, limit: number, bias: number): number;
  follow(end: number, innermost: number, mostRecords: number, bias: number): number;
  transcode(form: number, start: number, end: number): number;
  countBreaks(start: number, end: number, afterCr: number): number;
  countCharacters(start: number, end: number): number;
}

export interface Kernel extends Exports {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  /** The number of the scanner whose names and input it holds. */
  owner: number;
  /** The number of the walk whose transitions it holds. */
  rowsOwner: number;
}

const PAGE_BYTES = 65_536;

/** When the kernel is used. Tests change it, so that every case runs on both paths. */
export const policy = {
  /** A smaller input is over before the kernel would have paid for its start. */
  afterBytes: 32_768,
  /** A smaller piece of work is done sooner than it is copied in. */
  fromBytes: 96,
};

/** Who answers the questions of `follow`, for as long as that runs. */
export const asking: { answer: ((row: number, token: number) => number) | undefined } = { answer: undefined };

/** Undefined until a large input has asked for it, and null where it cannot be had. */
export let kernel: Kernel | null | undefined;

/** Compiles one of the strings in binary.ts, which compile.mjs has written. */
export function moduleFrom(binary: string): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(binary, (char) => char.charCodeAt(0) ^ 0x30));
}

export function loadKernel(): Kernel | null {
  if (kernel !== undefined) return kernel;
  try {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(Area.End / PAGE_BYTES) });
    const module = moduleFrom(BINARY);
    const ask = (row: number, token: number): number | undefined => asking.answer?.(row, token);
    const exports = new WebAssembly.Instance(module, { env: { memory }, follow: { ask } })
      .exports as unknown as Exports;
    kernel = {
      ...exports,
      bytes: new Uint8Array(memory.buffer),
      words: new Int32Array(memory.buffer),
      view: new DataView(memory.buffer),
      owner: 0,
      rowsOwner: 0,
    };
  } catch {
    // There is no WebAssembly, no SIMD, or a policy against compiling. The scanner does it all.
    kernel = null;
  }
  return kernel;
}

/** Copies bytes to an area, with a NUL after them. */
export function copyIn({ bytes }: Kernel, area: Area, source: Uint8Array, start: number, end: number): void {
  bytes.set(source.subarray(start, end), area);
  bytes[area + end - start] = 0;
}
