import { filter, from, lastValueFrom, tap } from "rxjs";
import { groupBaskets } from "../operators/group-baskets.js";
import { Gate } from "../operators/rx/gate.js";
import { runUntilAborted } from "../operators/rx/until-aborted.js";
import type { Input } from "../schemas/data/input.js";
import { EVERY_INSTANT } from "../schemas/data/window.js";
import { checkOptions, pick, required } from "../schemas/options/check.js";
import { REPLAY_OPTIONS } from "../schemas/options/commands.js";
import { INPUT_OPTIONS } from "../schemas/options/input.js";
import type { ReplayOptions, ReplayResult } from "../schemas/options/types.js";
import { avroSchema, type RowRecord } from "../schemas/wire/records.js";
import { openSource } from "../sources/open-source.js";
import { connect, startMetrics } from "./job/connect.js";
import { type Lifetime, withLifetime } from "./job/lifetime.js";
import { defaultThreads } from "./local/create-compute.js";
import { readRows, reportOn } from "./local/read-rows.js";
import type { BasketPublisher } from "./replay/basket-publisher.js";
import { beginPublishing } from "./replay/begin-publishing.js";
import { openStream } from "./replay/open-stream.js";
import { ReplayTally } from "./replay/tally.js";

/** Publishes an input to a topic as rows and watermarks. Run again after an interruption, it carries on. */
export function replay(input: Input, options: ReplayOptions): Promise<ReplayResult> {
  return lastValueFrom(
    withLifetime(options?.signal, async (lifetime) => [await publish(input, options, lifetime)]),
  );
}

async function publish(input: Input, options: ReplayOptions, lifetime: Lifetime): Promise<ReplayResult> {
  const { signal } = lifetime;
  const checked = checkOptions(REPLAY_OPTIONS, options);
  const { threads = defaultThreads(), rate = Infinity, pack = false, compression = "none" } = checked;
  const topic = required("topic", checked.topic);
  const source = lifetime.own(await openSource(input, pick(checked, INPUT_OPTIONS), { threads, signal }));
  const kafka = await connect(checked, lifetime, "command");
  const metrics = await startMetrics(checked, { pipeline: topic, isReady: () => true, kafka }, lifetime);
  const stream = await openStream(kafka, { ...checked, topic, clock: source.clock }, signal);
  const codec = await kafka.codecs.encoder<RowRecord>(topic, avroSchema("row"));
  const tally = new ReplayTally(source, metrics, options.onPublished);
  const replaying = { kafka, source, stream, codec, pack, compression, lifetime, rate, onSent: tally.onSent };
  let publisher: BasketPublisher | undefined;

  const sending = new Gate();
  const reading = { timed: true, onProgress: options.onProgress };
  await runUntilAborted(
    from(readRows(source, { ...reading, ready: () => sending.emptied() })).pipe(
      groupBaskets(EVERY_INSTANT),
      filter((event) => event.kind === "baskets"),
      tap({
        next: (batch) => tally.onRead(batch),
        complete: () => options.onInput?.(reportOn(source, tally.basketsRead, tally.untimed)),
      }),
      sending.inTurn(async (batch) => {
        publisher ??= await beginPublishing(replaying, batch);
        await publisher.publish(batch);
      }),
    ),
    signal,
  );
  signal.throwIfAborted();
  publisher ??= await beginPublishing(replaying);
  await publisher.finish();
  const { partitions } = stream;
  return { ...tally.sent, skipped: tally.basketsRead - tally.sent.baskets, late: publisher.late, partitions };
}
