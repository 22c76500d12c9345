import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** The path of a new file, alone in a folder that lasts as long as the test. */
export function fileWith(content: string | Uint8Array): string {
  const folder = mkdtempSync(join(tmpdir(), "xmlsift-append-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "log.xml");
  writeFileSync(path, content);
  return path;
}
