import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { compiledSource } from "./test/support/compiled-source.ts";

const src = fileURLToPath(new URL("src", import.meta.url));

/** What every configuration of the tests starts from. */
export const common = {
  plugins: [compiledSource()],
  resolve: {
    alias: [
      { find: /^xmlsift$/, replacement: `${src}/index.ts` },
      { find: /^xmlsift\/(.+)$/, replacement: `${src}/$1/index.ts` },
    ],
  },
};

export const quickStart = {
  // Files share a process and its optimised code, so a test must put back whatever global state it changes.
  isolate: false,
  maxWorkers: "100%",
  // No test reaches an outside server, and reading certificates doubles the time that a process takes to start.
  env: { NODE_EXTRA_CA_CERTS: "" },
};

/** These have a script of their own each. */
export const ELSEWHERE = "test/{large,package,runtimes,toolchains,playground}/**";

/** The tests whose outcome could depend on the kernel. They run once without it and once with it. */
export const ON_BOTH_PATHS = [
  "test/{scan,decode,dtd,fuzz,lenient,path,match,select,build,capture,edit}/*.test.ts",
  "test/checkpoint/property.test.ts",
  "test/data/{conformance,real,records,round-trip}.test.ts",
];

/** These are slow, so `npm test` runs them only with the kernel. `npm run test:large` runs them on both paths. */
const SLOW_ON_BOTH_PATHS = [
  "test/{path,checkpoint,edit}/property.test.ts",
  "test/{build/plain-records,capture/subtrees,match/predicates,select/conversions,select/scale}.test.ts",
];

export default defineConfig({
  ...common,
  test: {
    ...quickStart,
    // These tests are over before V8's dearest optimisation pays, and they make much short-lived garbage.
    execArgv: ["--no-turbo-inlining", "--min-semi-space-size=32", "--max-semi-space-size=32", "--single-threaded-gc"],
    // The script for the tests on outside data names the data's folder.
    exclude: [ELSEWHERE, ...(process.env.XMLSIFT_DATA ? [] : ["test/data/**"])],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: "typescript",
          include: ["test/**/*.test.ts"],
          exclude: SLOW_ON_BOTH_PATHS,
          setupFiles: "test/kernel/never.ts",
        },
      },
      { extends: true, test: { name: "kernel", include: ON_BOTH_PATHS, setupFiles: "test/kernel/always.ts" } },
    ],
  },
});
