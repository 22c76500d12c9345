// For the tests that need large inputs, system tools or large packages, and so are no part of `npm test`.
import { defineConfig } from "vitest/config";
import base from "../../vitest.config.ts";

const BOTH_PATHS = ["test/large/both-paths/**/*.test.ts"];

export default defineConfig({
  resolve: base.resolve,
  test: {
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // The tests in both-paths/ run with and without the kernel. For the rest, the library chooses as it does for users.
    projects: [
      {
        extends: true,
        test: { name: "large", include: ["test/large/**/*.test.ts"], exclude: ["**/node_modules/**", ...BOTH_PATHS] },
      },
      { extends: true, test: { name: "typescript", include: BOTH_PATHS, setupFiles: "test/kernel/never.ts" } },
      { extends: true, test: { name: "kernel", include: BOTH_PATHS, setupFiles: "test/kernel/always.ts" } },
    ],
  },
});
