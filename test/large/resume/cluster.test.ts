// Runs docs/example/cluster against a real Redis and a file server, both on loopback.
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { start, temporaryFolder } from "./support.ts";

const PART_BYTES = 1e6;
const PATIENCE = { timeout: 60_000 };

const program = (name: string): string =>
  fileURLToPath(new URL(`../../../docs/example/cluster/${name}`, import.meta.url));
const contacts = (from: number, count: number) =>
  Array.from({ length: count }, (_, n) => ({ id: from + n, first: `Zoë ${from + n}` }));
const toXml = (list: ReturnType<typeof contacts>): string =>
  list.map(({ id, first }) => `\n  <contact id="${id}"><name><first>${first}</first></name></contact>`).join("");

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** Serves ranges of the files. A response for which `stalls` is true stops half way, and never ends. */
async function serve(
  files: Record<string, string>,
  stalls = (_start: number, _end: number) => false,
): Promise<string[]> {
  const bodies = new Map(Object.entries(files).map(([name, xml]) => [`/${name}`, Buffer.from(xml)]));
  const server = createServer(({ url = "", headers }, response) => {
    const body = bodies.get(url) as Buffer;
    if (!headers.range) return response.writeHead(200, { "Content-Length": body.length }).end(body);
    const [first, last] = headers.range.slice("bytes=".length).split("-").map(Number);
    response.writeHead(206, { "Content-Range": `bytes ${first}-${last}/${body.length}` });
    if (stalls(first, last)) response.write(body.subarray(first, (first + last) / 2));
    else response.end(body.subarray(first, last + 1));
  });
  const port = await listen(server);
  onTestFinished(() => server.close().closeAllConnections());
  return [...bodies.keys()].map((path) => `http://127.0.0.1:${port}${path}`);
}

async function startCluster(urls: string[]) {
  const folder = temporaryFolder();
  const probe = createServer();
  const port = String(await listen(probe));
  await once(probe.close(), "close");
  const redis = start("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", folder]);
  await vi.waitFor(() => expect(redis.stdout).toContain("Ready to accept connections"), PATIENCE);
  const env = { REDIS_URL: `redis://127.0.0.1:${port}`, PART_BYTES: String(PART_BYTES), LOCK_MS: "2000" };
  const workers = [1, 2].map(() => start(process.execPath, [program("worker.mjs"), folder], env));
  const planner = start(process.execPath, [program("planner.mjs"), ...urls], env);
  const results = async (): Promise<unknown[]> => {
    expect(await planner.ended, planner.stderr).toEqual([0, null]);
    const outputs = planner.stdout.trim().split("\n");
    const lines = outputs.flatMap((name) => readFileSync(join(folder, name), "utf8").split("\n").slice(0, -1));
    return lines.map((line) => JSON.parse(line));
  };
  return { folder, workers, planner, results };
}

test("every record comes out once, although a worker is killed in the middle of a part", async () => {
  const [first, second] = [contacts(0, 80_000), contacts(80_000, 40_000)];
  const files = {
    "a.xml": `<contacts>${toXml(first)}\n</contacts>`,
    "b.xml": `<contacts>${toXml(second)}\n</contacts>`,
  };
  let stalledAt = 0;
  const urls = await serve(files, (from, to) => {
    // Only the first file goes on so far.
    if (stalledAt || from < 3.5 * PART_BYTES || to - from < PART_BYTES / 2) return false;
    stalledAt = from;
    return true;
  });
  const { folder, workers, planner, results } = await startCluster(urls);

  const output = await vi.waitFor(() => {
    const isStalled = (name: string) => stalledAt > 0 && Math.abs(Number(name.split(".")[1]) - stalledAt) < 5000;
    const draft = readdirSync(folder).find((name) => name.endsWith(".draft") && isStalled(name)) ?? "";
    expect(draft && statSync(join(folder, draft)).size).toBeGreaterThan(0);
    return draft.replace(/(?<=\.jsonl).*/, "");
  }, PATIENCE);
  const victim = workers.findIndex(({ stderr }) => stderr.includes(output));
  workers[victim].child.kill("SIGKILL");

  expect(await results()).toEqual([...first, ...second]);
  expect(workers[1 - victim].stderr).toContain(output);
  expect(planner.stderr).not.toContain("guess");
});

test("a file on which a guess is wrong is cut again by a scan", async () => {
  const [before, after] = [contacts(0, 10_000), contacts(10_000, 20_000)];
  const xml = `<contacts>${toXml(before)}<!--${toXml(contacts(90_000, 30_000))}-->${toXml(after)}\n</contacts>`;
  const { planner, results } = await startCluster(await serve({ "a.xml": xml }));
  expect(await results()).toEqual([...before, ...after]);
  expect(planner.stderr).toContain("A guess was wrong");
});
