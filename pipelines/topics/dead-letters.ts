import type { Metrics } from "../../infra/monitoring/metrics.js";
import type { Decoder, LogRecord, Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";
import {
  assertKnownVersion,
  avroSchema,
  type DeadLetterRecord,
  FORMAT_VERSION,
} from "../../schemas/wire/records.js";

export interface Origin {
  readonly topic: string;
  readonly partition: number;
}

export interface DeadLetters {
  /** Does not wait: a commit flushes the producer first, so no letter is lost. */
  send(
    origin: Origin,
    record: Pick<LogRecord, "offset" | "key" | "value">,
    reason: DeadLetterRecord["reason"],
    detail: string,
  ): void;
}

const KEPT_BYTES = 400_000;
const WARNING_EVERY_MS = 10_000;

export async function openDeadLetters(ports: Ports, topic: string, metrics: Metrics): Promise<DeadLetters> {
  const codec = await ports.codecs.encoder<DeadLetterRecord>(topic, avroSchema("dead-letter"));
  const warnedAt = { undecodable: -Infinity, late: -Infinity, future: -Infinity };
  for (const reason of Object.keys(warnedAt)) metrics.deadLetters.inc({ reason }, 0);
  return {
    send(origin, { offset, key, value }, reason, detail): void {
      const letter = {
        ...origin,
        version: FORMAT_VERSION,
        reason,
        detail,
        offset,
        key: key?.subarray(0, KEPT_BYTES) ?? null,
        value: value?.subarray(0, KEPT_BYTES) ?? null,
        truncated: Math.max(key?.length ?? 0, value?.length ?? 0) > KEPT_BYTES,
      };
      // Keyed by origin, so that compaction removes those that are sent again after a crash.
      const place = `${origin.topic}/${origin.partition}/${offset}`;
      void ports.producer.send(topic, [{ partition: 0, key: place, value: codec.encode(letter) }]);
      metrics.deadLetters.inc({ reason });
      if (ports.clock.now() - warnedAt[reason] < WARNING_EVERY_MS) return;
      warnedAt[reason] = ports.clock.now();
      ports.log.warn(`Sent ${place} to ${topic}, where any like it will go too. ${detail}`, { reason });
    },
  };
}

/** The record's value, or null after telling `onUndecodable` why there is none. */
export function decodeOr<T>(
  decoder: Decoder<T>,
  record: LogRecord,
  onUndecodable: (record: LogRecord, detail: string) => void,
): T | null {
  try {
    if (record.damage === null) return decoder.decode(record);
    onUndecodable(record, `The record's batch cannot be unpacked: ${record.damage}.`);
  } catch (error) {
    if (!(error instanceof BasketflowError && error.code === "UNDECODABLE_RECORD")) throw error;
    onUndecodable(record, error.message);
  }
  return null;
}

/**
 * For the topics that only basketflow writes, where to pass over a record would lose work. Only bytes that no
 * release can have written go to `onStray`.
 */
export function decodeOwn<T extends { readonly version: number }>(
  decoder: Decoder<T>,
  record: LogRecord,
  topic: string,
  onStray: (record: LogRecord, detail: string) => void,
  newest: number = FORMAT_VERSION,
): T | null {
  const decoded = decodeOr(decoder, record, (_, detail) => {
    if (record.damage === null && !decoder.isFramed(record)) return onStray(record, detail);
    const version = record.damage === null ? decoder.versionOf(record) : null;
    assertKnownVersion({ version: version ?? FORMAT_VERSION }, `topic "${topic}"`, newest);
    throw new BasketflowError(
      "UNDECODABLE_RECORD",
      `Offset ${record.offset} of topic "${topic}" looks like one of the job's own records, but cannot be read, and to pass over it could change a count: keep other writers off the topic, and run the job under a new name. ${detail}`,
    );
  });
  if (decoded !== null) assertKnownVersion(decoded, `topic "${topic}"`, newest);
  return decoded;
}
