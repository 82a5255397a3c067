// The parts of kafkajs 2.2.4 that our own requests use. package.json pins that exact version.

declare module "kafkajs/src/protocol/error.js" {
  const errors: { createErrorFromCode(code: number): Error };
  export default errors;
}

declare module "kafkajs/src/protocol/encoder.js" {
  export default class Encoder {
    readonly buffer: Buffer;
    writeInt8(value: number): this;
    writeInt16(value: number): this;
    writeInt32(value: number): this;
    writeInt64(value: number): this;
    writeUVarInt(value: number): this;
    writeBuffer(value: Buffer): this;
  }
}
