import { errorOfCode } from "./refusal.js";
import { byTopic, type Request } from "./request.js";

export interface PartitionBatch {
  readonly topic: string;
  readonly partition: number;
  readonly batch: Buffer;
}

export interface Outcome extends Omit<PartitionBatch, "batch"> {
  readonly refusal: Error | null;
}

const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 20_000;

export function produceRequest(batches: readonly PartitionBatch[]): Request<Outcome[]> {
  return {
    api: { name: "Produce", key: 0, oldest: 3, newest: 9, flexibleFrom: 9 },
    write(out): void {
      out.string(null).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_TIMEOUT_MS);
      out.structs(byTopic(batches), (own) => {
        out
          .string(own[0].topic)
          .structs(own, ({ partition, batch }) => out.writeInt32(partition).bytes(batch));
      });
    },
    read(answer, version, pause): Outcome[] {
      const outcomes = answer.structs(() => {
        const topic = answer.string();
        return answer.structs(() => {
          const [partition, code] = [answer.int32(), answer.int16()];
          // The batch's offset and time, and the log's start.
          answer.skip(version >= 5 ? 24 : 16);
          const ofRecords =
            version >= 8 ? answer.structs(() => [answer.int32(), answer.string()] as const) : [];
          const ofBatch = version >= 8 ? answer.string() : "";
          const reason = ofRecords[0]?.[1] || ofBatch;
          return {
            topic,
            partition,
            refusal: code === 0 ? null : errorOfCode(code, { topic, right: "Write", reason }),
          };
        });
      });
      const throttleMs = answer.int32();
      if (version >= 6) pause(throttleMs);
      return outcomes.flat();
    },
  };
}
