import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { Clock } from "../../schemas/data/input.js";
import { BasketflowError } from "../../schemas/errors.js";
import { DEFAULT_PARTITIONS } from "../../schemas/options/settings.js";
import { createReplayTopics } from "../job/create-topics.js";
import { assertSameEncoding } from "../job/find-job.js";
import { refuseCompaction } from "../job/refuse-compaction.js";
import { awaitTurn } from "./lease.js";
import { type Mark, MarkLog } from "./mark-log.js";

interface StreamRequest {
  readonly topic: string;
  readonly partitions?: number;
  readonly append?: boolean;
  readonly keepOpen?: boolean;
  readonly end?: boolean;
  readonly clock: Clock;
}

export interface Stream extends StreamRequest {
  readonly partitions: number;
  readonly usesRegistry: boolean;
  readonly marks: MarkLog;
  /** The mark of the last replay to the topic. */
  readonly last: Mark | null;
}

export interface Beginning {
  /** Where this replay begins, with no basket published. */
  readonly start: Mark;
  /** The mark of an earlier try, which this replay must repeat before it goes on. */
  readonly earlier: Mark | null;
}

function conflict(message: string): BasketflowError {
  return new BasketflowError("STREAM_CONFLICT", message);
}

/** Creates the topic if need be, and refuses a replay that conflicts with its stream or with another replay. */
export async function openStream(
  kafka: KafkaClients,
  request: StreamRequest,
  signal: AbortSignal,
): Promise<Stream> {
  const { topic, clock, append, keepOpen } = request;
  if (keepOpen && request.end)
    throw new BasketflowError("BAD_OPTION", "--end and --keep-open contradict each other: give one of them");
  await createReplayTopics(kafka, topic, request.partitions ?? DEFAULT_PARTITIONS);
  const marks = new MarkLog(kafka, topic, signal);
  await awaitTurn(marks, kafka.log, signal);
  const ranges = await kafka.admin.ranges(topic);
  await refuseCompaction(kafka, topic);
  const partitions = ranges.length;
  if (partitions !== (request.partitions ?? partitions)) {
    throw conflict(
      `Topic "${topic}" already has ${partitions} partitions: leave out --partitions, or use another --topic.`,
    );
  }
  // A journal can outlive a topic that was deleted and made again.
  const last = ranges.every(({ end }) => end === 0) ? null : marks.latest;
  const stream = { ...request, partitions, usesRegistry: kafka.connection.registry !== null, marks, last };
  if (last === null) return stream;

  assertSameEncoding(kafka, last.usesRegistry, `Topic "${topic}"`);
  // Other producers choose a shared topic's clock, so one replay's mistake must not bind the next.
  const isClockFree = last.shared && last.state === "open" && last.watermark === -Infinity;
  if (last.clock !== clock && !isClockFree) {
    throw conflict(
      `Topic "${topic}" is timed by ${last.clock}: give --time ${last.clock}, or use another --topic.`,
    );
  }
  if (last.state === "ended" && (keepOpen || append)) {
    throw conflict(
      `The stream in topic "${topic}" has ended and cannot be opened again: use another --topic.`,
    );
  }
  return stream;
}

/** Whether a replay whose first basket has this digest begins, continues or repeats its stream. */
export function beginningOf({ last, clock, usesRegistry, append }: Stream, opening?: string): Beginning {
  const fresh = { state: "running", clock, usesRegistry, baskets: 0, digest: "" } as const;
  const blank = { ...fresh, opening: append ? opening : undefined };
  if (last === null)
    return { start: { ...blank, replay: 0, firstPosition: 0, watermark: -Infinity }, earlier: null };
  const { replay, firstPosition, baskets, watermark } = last;
  const isRerun = opening !== undefined && opening === last.opening;
  if (last.state === "open" || (last.state === "running" && append && !isRerun)) {
    const start = { ...blank, replay: replay + 1, firstPosition: firstPosition + baskets, watermark };
    return { start, earlier: null };
  }
  return { start: { ...fresh, opening: last.opening, replay, firstPosition, watermark }, earlier: last };
}

export function otherInput({ topic, append }: Stream, earlier: Mark): BasketflowError {
  if (earlier.state === "ended") {
    return conflict(
      `The stream in topic "${topic}" has ended, and holds other input: use another --topic, with --keep-open if more is to follow.`,
    );
  }
  return conflict(
    append
      ? `Topic "${topic}" holds an interrupted replay that began as this input does, and then differs: run this command again to add all of it regardless.`
      : `Topic "${topic}" holds an interrupted replay of other input: run that one again, go on regardless with --append, or use another --topic.`,
  );
}
