// Unpacks gzip on another core, while this one parses.
import { constants, createGunzip } from "node:zlib";
import { MIB } from "../../common/limits.ts";
import { ignore } from "../../common/objects.ts";
import { Unpacker } from "../../gzip/unpacker.ts";
import { pour } from "./pour.ts";

/**
 * Unpacks what `open` gives, which is about `size` bytes once unpacked. Node's zlib does that in its thread pool, but
 * it discards good output at a fault, and stops in silence at padding. So unless it accepts every byte, the library's
 * own unpacker reads the input again, gives the bytes that zlib did not, and decides the error.
 */
export async function* gunzipped(open: () => AsyncIterable<Uint8Array>, size: number): AsyncGenerator<Uint8Array> {
  const gunzip = createGunzip({ chunkSize: Math.min(MIB, size + constants.Z_DEFAULT_CHUNK) });
  let packedBytes = 0;
  let givenBytes = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of open()) {
      packedBytes += chunk.length;
      yield chunk;
    }
  }
  const pouring = pour(counted(), gunzip);
  pouring.catch(ignore);
  try {
    for await (const chunk of gunzip) {
      givenBytes += chunk.length;
      yield chunk;
    }
    await pouring;
    if (gunzip.bytesWritten === packedBytes) return;
  } catch {
    // The second reading meets the same fault, after all the bytes that come before it.
  }
  await pouring.catch(ignore);
  yield* unpackedFrom(givenBytes, open());
}

async function* unpackedFrom(start: number, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unpacker = new Unpacker();
  let toSkip = start;
  for await (const chunk of chunks) {
    unpacker.push(chunk);
    for (let bytes = unpacker.step(); bytes; bytes = unpacker.step()) {
      if (bytes.length > toSkip) yield bytes.subarray(toSkip);
      toSkip = Math.max(0, toSkip - bytes.length);
    }
  }
  unpacker.finish();
}
