// A process that appends to a file: writer.mjs LIBRARY FILE NAME COUNT BYTES [stall]
import { writeSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [library, file, name, count, bytes, stall] = process.argv.slice(2);
const { appendToFile } = await import(pathToFileURL(library).href);

async function* content(id) {
  yield { name: "entry", attributes: { id }, children: ["x".repeat(Number(bytes))] };
  if (!stall) return;
  writeSync(1, "stalled\n");
  await new Promise(() => setInterval(() => {}, 1000));
}

try {
  for (let n = 0; n < Number(count); n++) {
    await appendToFile(file, content(`${name}${n}`));
    writeSync(1, `${name}${n}\n`);
  }
} catch (error) {
  writeSync(1, `${error.code}\n`);
  process.exitCode = 1;
}
