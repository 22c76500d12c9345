// A process that appends to a file: writer.mjs LIBRARY FILE NAME COUNT BYTES [stall | as-nobody]
import { writeSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [library, file, name, count, bytes, how] = process.argv.slice(2);
const { appendToFile } = await import(pathToFileURL(library).href);

if (how === "as-nobody") {
  process.setgid(65534);
  process.setuid(65534);
  writeSync(1, "started\n");
}

async function* content(id) {
  yield { name: "entry", attributes: { id }, children: ["x".repeat(Number(bytes))] };
  if (how !== "stall") return;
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
