import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { Clock } from "../../schemas/data/input.js";
import { BasketflowError } from "../../schemas/errors.js";
import { DEFAULT_PARTITIONS } from "../../schemas/options/settings.js";
import { assertSameEncoding } from "../job/find-job.js";
import { refuseCompaction } from "../job/refuse-compaction.js";
import { journalOf } from "../topics/names.js";
import { readReplayMark } from "../topics/stored-state.js";
import type { Mark } from "./journal.js";

export interface Stream {
  readonly topic: string;
  readonly partitions: number;
  /** Where this replay begins, with no basket published. */
  readonly start: Mark;
  /** The mark of an earlier try, which this replay must repeat before it goes on. */
  readonly earlier: Mark | null;
}

interface StreamRequest {
  readonly topic: string;
  readonly partitions?: number;
  readonly append?: boolean;
  readonly keepOpen?: boolean;
  readonly clock: Clock;
}

function conflict(message: string): BasketflowError {
  return new BasketflowError("STREAM_CONFLICT", message);
}

/** Creates the topic if need be, and finds out whether this replay begins, continues or repeats its stream. */
export async function openStream(kafka: KafkaClients, request: StreamRequest): Promise<Stream> {
  const { topic, clock, append, keepOpen } = request;
  await kafka.admin.ensure([
    { topic: journalOf(topic), partitions: 1, compacted: true },
    { topic, partitions: request.partitions ?? DEFAULT_PARTITIONS },
  ]);
  const ranges = await kafka.admin.ranges(topic);
  await refuseCompaction(kafka, topic);
  const partitions = ranges.length;
  if (partitions !== (request.partitions ?? partitions)) {
    throw conflict(
      `Topic "${topic}" already has ${partitions} partitions: leave out --partitions, or use another --topic.`,
    );
  }
  // A journal can outlive a topic that was deleted and made again.
  const last = ranges.every(({ end }) => end === 0) ? null : await readReplayMark(kafka, topic);
  const usesRegistry = kafka.connection.registry !== null;
  const blank = { state: "running", clock, usesRegistry, baskets: 0, digest: "" } as const;
  if (last === null) {
    return {
      topic,
      partitions,
      start: { ...blank, replay: 0, firstPosition: 0, watermark: -Infinity },
      earlier: null,
    };
  }

  assertSameEncoding(kafka, last.usesRegistry, `Topic "${topic}"`);
  if (last.clock !== clock) {
    throw conflict(
      `Topic "${topic}" is timed by ${last.clock}: give --time ${last.clock}, or use another --topic.`,
    );
  }
  if (last.state === "ended" && (keepOpen || append)) {
    throw conflict(
      `The stream in topic "${topic}" has ended and cannot be opened again: use another --topic.`,
    );
  }
  const { replay, firstPosition, baskets, watermark } = last;
  if (last.state === "open" || (last.state === "running" && append)) {
    const start = { ...blank, replay: replay + 1, firstPosition: firstPosition + baskets, watermark };
    return { topic, partitions, start, earlier: null };
  }
  return { topic, partitions, start: { ...blank, replay, firstPosition, watermark }, earlier: last };
}

export function otherInput(topic: string, earlier: Mark): BasketflowError {
  return conflict(
    earlier.state === "ended"
      ? `The stream in topic "${topic}" has ended, and holds other input: use another --topic, with --keep-open if more is to follow.`
      : `Topic "${topic}" holds an interrupted replay of other input: run that one again, go on regardless with --append, or use another --topic.`,
  );
}
