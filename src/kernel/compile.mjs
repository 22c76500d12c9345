// Compiles assembly/ into binary.ts, which the bundle inlines.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const folder = fileURLToPath(new URL(".", import.meta.url));
const flags =
  "-O3 --converge --noAssert --runtime stub --enable simd --importMemory --disableWarning 112 --outFile kernel.wasm";
const files = new Map();
const { error } = await asc.main(["assembly/index.ts", "--baseDir", folder, ...flags.split(" ")], {
  stderr: process.stderr,
  writeFile: (name, bytes) => void files.set(name, bytes),
});
if (error) throw error;

// A character for each byte keeps the repeats that gzip finds, which base64 would hide.
const text = Array.from(files.get("kernel.wasm"), (byte) => String.fromCharCode(byte)).join("");
const source = `// Made by compile.mjs from assembly/.\nexport const BINARY: string = ${JSON.stringify(text)};\n`;
writeFileSync(new URL("binary.ts", import.meta.url), source);
