// Serves a folder on a loopback port, and prints the address. Arguments: Vite's package, the folder, "dev" or "build".
import { join } from "node:path";

const [vite, folder, mode] = process.argv.slice(2);
const { build, createServer, preview } = await import(vite);
const address = { host: "127.0.0.1", port: 0 };
const config = { root: join(import.meta.dirname, folder), logLevel: "error", server: address, preview: address };

if (mode === "build") await build(config);
const server = mode === "build" ? await preview(config) : await (await createServer(config)).listen();
console.log(server.resolvedUrls.local[0]);
