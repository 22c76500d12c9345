// For the tests that need the network, other runtimes or a browser, and so are no part of `npm test`.
import { defineConfig } from "vitest/config";
import base from "../vitest.config.ts";

export default defineConfig({
  resolve: base.resolve,
  test: {
    include: ["test/{package,runtimes,toolchains,playground}/*.test.ts"],
    fileParallelism: false,
    reporters: "verbose",
    testTimeout: 600_000,
    hookTimeout: 900_000,
  },
});
