import { errorOfCode } from "./refusal.js";
import { type Api, byTopic, type Request } from "./request.js";
import type { WireReader } from "./wire.js";

export interface PartitionRequest {
  readonly topic: string;
  readonly topicId: string | null;
  readonly partition: number;
  readonly offset: number;
  /** Lets a broker that is no longer the leader, or not yet, refuse rather than answer from its own log. */
  readonly leaderEpoch: number;
}

export interface AbortedTransaction {
  readonly producerId: bigint;
  readonly firstOffset: number;
}

export interface PartitionResponse {
  readonly topic: string;
  /** Whether the broker found the topic by its id, so that it cannot be another of the same name. */
  readonly isById: boolean;
  readonly partition: number;
  readonly errorCode: number;
  /** The offset after the last record that may be read. */
  readonly end: number;
  readonly aborted: readonly AbortedTransaction[];
  /** Record batches as they lie in the log. The last may be cut short. */
  readonly bytes: Buffer;
}

const FETCH: Api = { name: "Fetch", key: 1, oldest: 4, newest: 13, flexibleFrom: 12 };
const BY_ID_FROM = 13;

const PARTITION_BYTES = 1 << 18;
const RESPONSE_BYTES = 1 << 23;
const READ_COMMITTED = 1;
const NONE = -1;

/** Leaves the records as bytes, and waits up to `waitMs` for any. All of `wants` for one topic must have the same id. */
export function fetchRequest(
  wants: readonly PartitionRequest[],
  waitMs: number,
): Request<PartitionResponse[]> {
  const haveIds = wants.every(({ topicId }) => topicId !== null);
  return {
    api: haveIds ? FETCH : { ...FETCH, newest: BY_ID_FROM - 1 },
    write(out, version): void {
      out.writeInt32(NONE).writeInt32(waitMs).writeInt32(1).writeInt32(RESPONSE_BYTES);
      out.writeInt8(READ_COMMITTED);
      // No fetch session.
      if (version >= 7) out.writeInt32(0).writeInt32(NONE);
      out.structs(byTopic(wants), (own) => {
        if (version >= BY_ID_FROM) out.uuid(own[0].topicId);
        else out.string(own[0].topic);
        out.structs(own, ({ partition, leaderEpoch, offset }) => {
          out.writeInt32(partition);
          if (version >= 9) out.writeInt32(leaderEpoch);
          out.writeInt64(offset);
          // The last fetched epoch and the log's start, which are for replicas.
          if (version >= 12) out.writeInt32(NONE);
          if (version >= 5) out.writeInt64(NONE);
          out.writeInt32(PARTITION_BYTES);
        });
      });
      // No topics to forget, and no rack.
      if (version >= 7) out.count(0);
      if (version >= 11) out.string("");
    },
    read(answer, version, pause): PartitionResponse[] {
      const throttleMs = answer.int32();
      if (version >= 8) pause(throttleMs);
      const [errorCode, _session] = version >= 7 ? [answer.int16(), answer.int32()] : [0];
      if (errorCode !== 0) throw errorOfCode(errorCode);
      const nameOf = (id: string | null): string => wants.find(({ topicId }) => topicId === id)?.topic ?? "";
      const topics = answer.structs(() => {
        const topic = version >= BY_ID_FROM ? nameOf(answer.uuid()) : answer.string();
        return answer.structs(() => readPartition(answer, version, topic));
      });
      return topics.flat();
    },
  };
}

function readPartition(answer: WireReader, version: number, topic: string): PartitionResponse {
  const [partition, errorCode] = [answer.int32(), answer.int16()];
  const [highWatermark, lastStable] = [Number(answer.int64()), Number(answer.int64())];
  // The log's start, and further on the replica that the broker would rather have us read.
  if (version >= 5) answer.skip(8);
  const aborted = answer.structs(() => ({ producerId: answer.int64(), firstOffset: Number(answer.int64()) }));
  if (version >= 11) answer.skip(4);
  // A service with no transactions may give no last stable offset.
  const end = lastStable < 0 ? highWatermark : lastStable;
  return { topic, isById: version >= BY_ID_FROM, partition, errorCode, end, aborted, bytes: answer.bytes() };
}
