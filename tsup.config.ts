import { defineConfig } from "tsup";

export default defineConfig({
  entry: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    lenient: "src/lenient/index.ts",
    node: "src/node/index.ts",
    polyfill: "src/polyfill/index.ts",
    xpath: "src/xpath/index.ts",
    xsd: "src/xsd/index.ts",
  },
  format: "esm",
  target: "es2022",
  platform: "neutral",
  external: [/^node:/],
  removeNodeProtocol: false,
  splitting: true,
  dts: !process.env.SKIP_TYPES,
  clean: true,
});
