// Compiles assembly/ into binary.ts, which the bundle inlines. That takes seconds, so it is skipped if nothing changed.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const here = (path) => new URL(path, import.meta.url);
const flags =
  "-O3 --converge --noAssert --runtime stub --enable simd --importMemory --disableWarning 112 --outFile kernel.wasm";
/** The constants in binary.ts, each with the module that it holds. Only the command imports the second. */
const modules = { BINARY: "assembly/index.ts", ROWS_BINARY: "assembly/rows.ts" };

/** A hash of this script, the compiler's version, and every file that the kernel imports. */
function fingerprint() {
  const hash = createHash("sha256").update(readFileSync(here("compile.mjs")));
  hash.update(readFileSync(new URL(import.meta.resolve("assemblyscript/package.json"))));
  const files = new Set(Object.values(modules).map((entry) => here(entry).href));
  for (const file of files) {
    const text = readFileSync(new URL(file), "utf8");
    hash.update(text);
    for (const [, path] of text.matchAll(/(?:from|import) "(\.[^"]+)"/g)) files.add(new URL(`${path}.ts`, file).href);
  }
  return hash.digest("hex");
}

async function compile(entry) {
  const { default: asc } = await import("assemblyscript/asc");
  const files = new Map();
  const { error } = await asc.main([entry, "--baseDir", fileURLToPath(here(".")), ...flags.split(" ")], {
    stderr: process.stderr,
    writeFile: (name, bytes) => void files.set(name, bytes),
  });
  if (error) throw error;
  return files.get("kernel.wasm");
}

const target = here("binary.ts");
const heading = `// Made by compile.mjs from assembly/, with the fingerprint ${fingerprint()}.\n`;
if (!existsSync(target) || !readFileSync(target, "utf8").startsWith(heading)) {
  let code = heading;
  for (const [constant, entry] of Object.entries(modules)) {
    // A character for each byte keeps the repeats that gzip finds, which base64 would hide. The mask turns the commonest
    // bytes into printable characters, which a bundler need not escape. `moduleFrom` in instance.ts undoes both.
    const text = Array.from(await compile(entry), (byte) => String.fromCharCode(byte ^ 0x30)).join("");
    code += `export const ${constant}: string = ${JSON.stringify(text)};\n`;
  }
  writeFileSync(target, code);
}
