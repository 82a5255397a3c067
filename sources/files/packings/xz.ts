import xz from "xz-decompress";
import type { Give } from "../unpack.js";

/** The library inflates one file at a time, so another waits until this one is left. */
export async function* unpackXz(stored: AsyncIterable<Buffer>, give: Give): AsyncGenerator<void> {
  const chunks = stored[Symbol.asyncIterator]();
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { done, value } = await chunks.next();
    if (done) controller.close();
    else controller.enqueue(value);
  }
  for await (const piece of new xz.XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 }))) {
    give(piece);
    yield;
  }
}
