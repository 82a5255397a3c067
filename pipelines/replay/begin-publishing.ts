import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { Codec } from "../../infra/registry/codec.js";
import type { BasketBatch } from "../../operators/messages.js";
import type { Compression } from "../../schemas/data/compression.js";
import type { Source } from "../../schemas/data/input.js";
import type { RowRecord } from "../../schemas/wire/records.js";
import type { Lifetime } from "../job/lifetime.js";
import { RowPacker } from "../topics/row-packer.js";
import { BasketEncoder } from "./basket-encoder.js";
import { BasketPublisher, type Publishing } from "./basket-publisher.js";
import { ContentDigest, openingOf } from "./digests.js";
import { Journal } from "./journal.js";
import { Lease } from "./lease.js";
import { Lookout } from "./lookout.js";
import { repeatNotice, sharedNotice } from "./notices.js";
import { beginningOf, type Stream } from "./open-stream.js";
import { RowsTopic } from "./rows-topic.js";

export interface Replaying extends Pick<Publishing, "rate" | "onSent"> {
  readonly kafka: KafkaClients;
  readonly source: Source;
  readonly stream: Stream;
  readonly codec: Codec<RowRecord>;
  readonly pack: boolean;
  readonly compression: Compression;
  readonly lifetime: Lifetime;
}

/** Waits for the first baskets, so that a replay whose input cannot be read leaves no mark. */
export async function beginPublishing(replaying: Replaying, first?: BasketBatch): Promise<BasketPublisher> {
  const { kafka, source, stream, codec, pack, compression, lifetime, rate, onSent } = replaying;
  const { signal } = lifetime;
  const { start, earlier } = beginningOf(stream, first && openingOf(source, first));
  const rows = new RowsTopic(kafka, stream, codec, signal);
  await rows.searchPast();
  const journal = lifetime.own(new Journal(new Lease(stream.marks), rows));
  // A new replay makes its claim with the mark of its first basket.
  if (earlier !== null) await journal.note(earlier);

  const onShared = (): void => kafka.log.warn(sharedNotice(stream, rows.isInDoubt));
  if (rows.isShared) onShared();
  const onRepeat = (baskets: number): void => kafka.log.warn(repeatNotice(stream, baskets));
  const content = new ContentDigest(earlier === null ? stream.last : null, onRepeat);
  const packer = new RowPacker(codec.header, stream.partitions, compression);
  const encoder = new BasketEncoder(source, { packer, pack, replay: start.replay, content });
  const lookout = new Lookout(rows, journal, onShared);
  const parts = { rows, journal, lookout, encoder, content };
  return new BasketPublisher({ ...parts, stream, start, earlier, rate, signal, onSent });
}
