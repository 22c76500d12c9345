// For the tests that need large inputs, system tools or large packages, and so are no part of `npm test`.
import { defineConfig } from "vitest/config";
import { common, ELSEWHERE, ON_BOTH_PATHS, quickStart } from "../../vitest.config.ts";

const LARGE_ON_BOTH_PATHS = "test/large/both-paths/**/*.test.ts";
const WITHOUT_KERNEL = "test/kernel/never.ts";
const WITH_KERNEL = "test/kernel/always.ts";

const project = (name: string, test: object) => ({ extends: true as const, test: { name, ...test } });

/** The tests of `npm test` again, at the full size that test/support/size.ts gives them. */
const fullSize = { isolate: false, env: { XMLSIFT_FULL_SIZE: "1" }, exclude: [ELSEWHERE, "test/{data,docs}/**"] };

export default defineConfig({
  ...common,
  test: {
    ...quickStart,
    isolate: true,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      // Here the library chooses when to use the kernel, as it does for users.
      project("large", { include: ["test/large/**/*.test.ts"], exclude: ["**/node_modules/**", LARGE_ON_BOTH_PATHS] }),
      project("typescript", { include: [LARGE_ON_BOTH_PATHS], setupFiles: WITHOUT_KERNEL }),
      project("kernel", { include: [LARGE_ON_BOTH_PATHS], setupFiles: WITH_KERNEL }),
      project("full-size typescript", { ...fullSize, include: ["test/**/*.test.ts"], setupFiles: WITHOUT_KERNEL }),
      project("full-size kernel", { ...fullSize, include: ON_BOTH_PATHS, setupFiles: WITH_KERNEL }),
    ],
  },
});
