import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { records, text } from "xmlsift";
import { openFile } from "xmlsift/node";

const folder = mkdtempSync(join(tmpdir(), "xmlsift-open-"));
afterAll(() => rmSync(folder, { recursive: true }));

function fileOf(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test("slices hold the bytes that a Blob's do", async () => {
  const bytes = randomBytes(300_000);
  const [file, blob] = [await openFile(fileOf("random", bytes)), new Blob([bytes])];
  for (const range of [[], [5], [-7], [9, 3], [70_000, 250_000], [0, 1e9], [3, -3]]) {
    const expected = Buffer.from(
      await blob
        .slice(...range)
        .slice(1)
        .arrayBuffer(),
    );
    const slice = file.slice(...range).slice(1);
    expect(slice.size).toBe(expected.length);
    expect(expected.equals(Buffer.from(await slice.arrayBuffer()))).toBe(true);
    expect(expected.equals(Buffer.from(await new Response(slice.stream()).arrayBuffer()))).toBe(true);
  }
});

test.skipIf(process.platform === "win32")("a sparse file of 5 GiB has its size, and is read at its end", async () => {
  const path = join(folder, "sparse");
  const handle = await open(path, "w");
  await handle.write("<i>end</i>", 5 * 2 ** 30);
  await handle.close();
  const file = await openFile(path);
  expect(file.size).toBe(5 * 2 ** 30 + 10);
  expect(await records(file.slice(5 * 2 ** 30), text("i")).toArray()).toEqual(["end"]);
});

test("a missing file, a folder and a file that has shrunk are errors", async () => {
  await expect(openFile(join(folder, "missing"))).rejects.toMatchObject({ code: "ENOENT" });
  await expect(openFile(folder)).rejects.toThrow(TypeError);
  const file = await openFile(fileOf("shrinks", "<r><i>1</i></r>"));
  truncateSync(join(folder, "shrinks"), 5);
  await expect(file.arrayBuffer()).rejects.toThrow("shorter");
});
