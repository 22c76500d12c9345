const { TestEnvironment } = require("jest-environment-jsdom");

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    Object.assign(this.global, { ReadableStream, WritableStream, TransformStream, TextDecoder, TextEncoder });
    Object.assign(this.global, { Uint8Array, ArrayBuffer, Blob });
  }
};
