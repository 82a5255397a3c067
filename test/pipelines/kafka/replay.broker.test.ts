import { expect, it } from "vitest";
import { replay } from "../../../pipelines/api/index.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { describeBroker, testStack, uniqueName } from "../../support/stack.js";
import {
  basketsOf,
  clientsOf,
  eventually,
  finishedJob,
  lineOf,
  recordsOf,
  startJob,
  topicWith,
  watch,
  windowsOf,
  withoutRegistry,
} from "./jobs.js";

const at = (second, ...items) => ({ time: new Date(1000 * second), items });

describeBroker("replay", () => {
  it("refuses a compacted topic, and so does a job", async () => {
    const topic = { ...withoutRegistry(), topic: uniqueName("rows") };
    await (await clientsOf(topic)).admin.ensure([{ topic: topic.topic, partitions: 1, compacted: true }]);
    await expect(replay(basketsOf("a b"), topic)).rejects.toThrow(/is compacted/);
    await expect(finishedJob(topic)).rejects.toThrow(/is compacted/);
  });

  it("continues an open stream, whose windows reach subscribers as they close", async () => {
    const topic = await topicWith(basketsOf("a b | a b | a"), { keepOpen: true, partitions: 3 });
    const { job, ended } = await startJob(topic, { window: "tumbling:2", minCount: 2, exitAtEnd: true });
    const fromStart = watch(job);
    await eventually(() => expect(fromStart).toEqual(["0-2: a 2, b 2, a+b 2"]));

    await replay(basketsOf("a c | c | c"), { ...topic, keepOpen: true });
    await eventually(() => expect(fromStart.slice(1)).toEqual(["2-4: a 2", "4-6: c 2"]));
    const fromLatest = watch(job, { from: "latest" });
    await eventually(() => expect(fromLatest).toEqual(["4-6: c 2"]));

    expect(await replay(basketsOf("d | d"), topic)).toMatchObject({ baskets: 2, skipped: 0, partitions: 3 });
    await ended;
    await eventually(() => expect(fromStart.slice(2)).toEqual(["4-6: c 2", "6-8: d 2", "end"]));
    await eventually(() => expect(fromLatest).toEqual(fromStart.slice(2)));
  });

  it("publishes baskets as they come, so that windows arrive while it runs", async () => {
    const topic = { ...withoutRegistry(), topic: uniqueName("rows") };
    const lines = watch((await startJob(topic, { partitions: 2, window: "tumbling:2", minCount: 2 })).job);
    async function* baskets() {
      yield* basketsOf("a | a b");
      await eventually(() => expect(lines).toEqual(["0-2: a 2"]));
      yield* basketsOf("c | c");
    }
    await replay(baskets(), topic);
    await eventually(() => expect(lines).toEqual(["0-2: a 2", "2-4: c 2", "end"]));
  });

  it("counts the baskets that an open stream's watermark has passed", async () => {
    const time = "timestamp";
    const topic = await topicWith([at(1, "a"), at(12, "b")], { time, keepOpen: true });
    const result = await replay([at(2, "late"), at(11, "b"), at(13, "b")], { ...topic, time });
    expect(result).toMatchObject({ baskets: 3, late: 2 });
    const job = await finishedJob(topic, { window: "tumbling:10s", minCount: 1 });
    expect((await windowsOf(job)).map(lineOf)).toEqual(["0-10000: a 1", "10000-20000: b 3"]);
  });

  it("sends a record a row, or with --pack a record a basket, keyed by the basket", async () => {
    const baskets = [
      { id: "x", items: ["a", "b", "c"] },
      { id: "y", items: [] },
    ];
    const keysOf = async (options) => {
      const topic = await topicWith(baskets, { partitions: 1, ...options });
      const records = await recordsOf(await clientsOf(topic), topic.topic);
      return records.flatMap(({ key }) => key?.toString() ?? []);
    };
    expect(await keysOf({})).toEqual(["x", "x", "x", "y"]);
    expect(await keysOf({ pack: true })).toEqual(["x", "y"]);
  });

  it("packs a basket that is larger than a broker takes", async () => {
    const large = Array.from({ length: 6000 }, (_, item) => `${item}`.padStart(200, "é"));
    const topic = await topicWith([large, [large[0]], [large[0]], [large[5999]]], { pack: true });
    const [window] = await windowsOf(await finishedJob(topic, { minCount: 2 }));
    expect([window.baskets, lineOf(window)]).toEqual([4, `all: ${large[0]} 3, ${large[5999]} 2`]);
  });

  it("is never ahead of --rate", async () => {
    const started = performance.now();
    const sent = [];
    const onPublished = (rows) => sent.push([rows, performance.now() - started]);
    await topicWith(Array(100).fill(["a", "b"]), { rate: 200, onPublished });
    expect(sent.at(-1)[0]).toBe(200);
    // A tenth of a second may be made up for at once.
    expect(sent.filter(([rows, ms]) => rows > (200 * (ms + 120)) / 1000)).toEqual([]);
  });

  it("publishes nothing when it is repeated, and refuses what conflicts with the stream", async () => {
    const baskets = basketsOf("a b | a | c");
    const topic = await topicWith(baskets, { topic: uniqueName("dotted.rows") });
    expect(await replay(baskets, topic)).toMatchObject({ rows: 0, skipped: 3 });

    for (const [input, options, code, words] of [
      [basketsOf("a b | a | d"), {}, "STREAM_CONFLICT", /has ended, and holds other input/],
      [basketsOf("a b | a"), {}, "STREAM_CONFLICT", /has ended, and holds other input/],
      [basketsOf("a b | a | c | c"), {}, "STREAM_CONFLICT", /has ended, and holds other input/],
      [baskets, { keepOpen: true }, "STREAM_CONFLICT", /cannot be opened again/],
      [baskets, { topic: topic.topic.replace(".", "_") }, "BAD_OPTION", /by more than "." for "_"/],
      [baskets, { partitions: 3 }, "STREAM_CONFLICT", /already has 2 partitions/],
      [[at(1, "a")], { time: "timestamp" }, "STREAM_CONFLICT", /is timed by position/],
      [baskets, { registry: testStack().registry }, "SETTINGS_DIFFER", /give registry none/],
    ])
      expect(await failureOf(replay(input, { ...topic, ...options }))).toMatchObject(saying(code, words));
    const [window] = await windowsOf(await finishedJob(topic, { minCount: 1 }));
    expect([window.baskets, lineOf(window)]).toEqual([3, "all: a 2, b 1, c 1, a+b 1"]);
  });
});
