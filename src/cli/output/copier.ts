// Copies values within one block of memory, replacing references and escaping as it goes.
import { Byte } from "../../decode/bytes.ts";
import { decodeEscaped } from "../../decode/strings.ts";
import { ROWS_BINARY } from "../../kernel/binary.ts";
import { moduleFrom } from "../../kernel/instance.ts";
import { Copy, Escape, RowArea } from "../../kernel/rows-layout.ts";

/** The functions are those of kernel/assembly/rows.ts. */
export interface Copier {
  copyAll(last: number, out: number): number;
  needsQuotes(start: number, end: number, delimiter: number): unknown;
  /** Only the kernel has this. */
  writeRows?(
    hitsEnd: number,
    tokenBias: number,
    inputBias: number,
    inputEnd: number,
    most: number,
    budget: number,
    out: number,
    outEnd: number,
  ): number;
  /** Makes the memory at least this large, and gives all of it. Earlier views of it are of no more use. */
  grow(size: number): Buffer;
}

const PAGE_BYTES = 65_536;

export function createCopier(): Copier {
  try {
    return kernelCopier();
  } catch {
    // There is no WebAssembly, no SIMD, or too little address space for a module's memory.
    return plainCopier();
  }
}

export function kernelCopier(): Copier {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(RowArea.Output / PAGE_BYTES) });
  const module = moduleFrom(ROWS_BINARY);
  const exports = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Copier;
  const grow = (size: number): Buffer => {
    memory.grow(Math.max(0, Math.ceil((size - memory.buffer.byteLength) / PAGE_BYTES)));
    return Buffer.from(memory.buffer);
  };
  return { ...exports, grow };
}

/** It gives the same bytes as the kernel, by way of strings. */
export function plainCopier(): Copier {
  let bytes = Buffer.alloc(0);
  function copy(start: number, end: number, mode: number, out: number): number {
    if (mode === Escape.None) return bytes.copy(bytes, out, start, end);
    let text = decodeEscaped(bytes, start, end, mode);
    if (mode & Escape.Json) text = JSON.stringify(text).slice(1, -1);
    else if (mode & Escape.Csv) text = text.replaceAll('"', '""');
    return bytes.write(mode & Escape.Quoted ? `"${text}"` : text, out);
  }
  return {
    copyAll(last, out) {
      const words = new Int32Array(bytes.buffer, 0, last / 4);
      let end = out;
      for (let at = RowArea.Copies / 4; at < words.length; at += Copy.Size) {
        end += copy(words[at + Copy.Start], words[at + Copy.End], words[at + Copy.Mode], end);
      }
      return end;
    },
    needsQuotes: (start, end, delimiter) =>
      bytes.subarray(start, end).some((byte) => [delimiter, Byte.Quote, Byte.Lf, Byte.Cr].includes(byte)),
    grow(size) {
      const old = bytes;
      bytes = Buffer.alloc(Math.max(size, old.length));
      bytes.set(old);
      return bytes;
    },
  };
}
