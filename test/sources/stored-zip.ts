import { gzipSync } from "node:zlib";

const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A zip archive of these files, uncompressed. */
export function storedZip(files) {
  let body = Buffer.alloc(0);
  let directory = Buffer.alloc(0);
  for (const [name, content] of Object.entries<string>(files)) {
    const data = Buffer.from(content);
    const checksum = gzipSync(data).subarray(-8, -4);
    const common = Buffer.concat([
      words(20, 0, 0, 0, 33),
      checksum,
      longs(data.length, data.length),
      words(name.length, 0),
    ]);
    directory = Buffer.concat([
      directory,
      longs(0x02014b50),
      words(20),
      common,
      words(0, 0, 0),
      longs(0, body.length),
      Buffer.from(name),
    ]);
    body = Buffer.concat([body, longs(0x04034b50), common, Buffer.from(name), data]);
  }
  const count = Object.keys(files).length;
  return Buffer.concat([
    body,
    directory,
    longs(0x06054b50),
    words(0, 0, count, count),
    longs(directory.length, body.length),
    words(0),
  ]);
}
