import { promisify } from "node:util";
import { gunzipSync, gzip } from "node:zlib";
import { type Codec, tooLarge } from "./codec.js";

export async function loadGzip(): Promise<Codec> {
  return {
    compress: (records) => promisify(gzip)(records),
    decompress(batch, limit): Buffer {
      try {
        return gunzipSync(batch, { maxOutputLength: limit });
      } catch (error) {
        throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? tooLarge(limit) : error;
      }
    },
  };
}
