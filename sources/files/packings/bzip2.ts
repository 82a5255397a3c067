import unbzip2 from "unbzip2-stream";
import type { Give } from "../unpack.js";

/** The library does all its work inside `write` and `end`. */
export async function* unpackBzip2(stored: AsyncIterable<Buffer>, give: Give): AsyncGenerator<void> {
  const faults: unknown[] = [];
  const stream = unbzip2()
    .on("data", give)
    .on("error", (fault: unknown) => faults.push(fault));
  for await (const chunk of stored) {
    stream.write(chunk);
    if (faults.length > 0) break;
    yield;
  }
  if (faults.length === 0) stream.end();
  if (faults.length > 0) throw faults[0] instanceof TypeError ? new Error("it is cut short") : faults[0];
}
