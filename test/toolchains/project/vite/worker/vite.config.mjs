export default {
  // Needed if a web worker imports xmlsift/xsd.
  worker: { format: "es" },
  // Needed in Vite 5 and 6.
  build: { target: "es2022" },
  optimizeDeps: { exclude: ["libxml2-wasm"] },
};
