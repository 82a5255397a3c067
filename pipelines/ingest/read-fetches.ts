import type { Fetched } from "../../infra/ports.js";
import type { Lookup, SchemaId } from "../../infra/registry/schema-store.js";
import type { IngestJob } from "../job/job.js";
import { type FetchRead, FetchReader, type FetchToRead, type Wanted } from "./fetch-reader.js";

export type ReadFetch = (partition: number, fetched: Fetched) => Promise<FetchRead>;

/** A live feed's fetches are smaller than this, and are done before another thread would have them. */
const BYTES_WORTH_A_THREAD = 32_768;

/** Reads fetches on this thread or on others, and asks the registry for the schemas that they want. */
export function fetchReading({ stored, names, ports, ingestThreads }: IngestJob): ReadFetch {
  const own = new FetchReader(stored, names);
  let ownTurn: Promise<unknown> = Promise.resolve();
  /** Kept for good, so that every thread reads alike, whatever the registry says later. */
  const found = new Map<SchemaId, Lookup>();

  function read(fetch: FetchToRead): Promise<FetchRead | Wanted> {
    if (
      ingestThreads === null ||
      fetch.batches.reduce((bytes, { body }) => bytes + body.length, 0) < BYTES_WORTH_A_THREAD
    ) {
      const reading = ownTurn.then(() => own.read(fetch));
      ownTurn = reading.catch(() => {});
      return reading;
    }
    // A part of a buffer would take all of that buffer with it.
    const batches = fetch.batches.map((batch) => ({ ...batch, body: new Uint8Array(batch.body) }));
    return ingestThreads.run({ name: "readFetch", args: [stored, { ...fetch, batches }] }) as Promise<
      FetchRead | Wanted
    >;
  }

  return async (partition, { batches }) => {
    for (const schemas = new Map<SchemaId, Lookup>(); ; ) {
      const answer = await read({ partition, batches, schemas });
      if (!("wanted" in answer)) return answer;
      for (const [id, subject] of answer.wanted) {
        const schema = found.get(id) ?? ((await ports.codecs.schemas?.lookUp(id, subject)) as Lookup);
        if (schema.kind !== "unknown" && schema.kind !== "forbidden") found.set(id, schema);
        schemas.set(id, schema);
      }
    }
  };
}
