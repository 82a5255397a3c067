import { expect, it, onTestFinished, vi } from "vitest";
import { LogReader } from "../../../infra/kafka/log-reader.js";
import { replay } from "../../../pipelines/api/index.js";
import { readReplayMark } from "../../../pipelines/topics/stored-state.js";
import { writeStored } from "../../../schemas/wire/stored.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { connected, kafkaAt } from "../../infra/kafka/clients.js";
import { basketflow } from "../../support/command.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import { basketsOf, environmentOf, eventually, finishedJob, lineOf, windowsOf } from "./jobs.js";
import { logOf, pausedReplay, rowsIn, warningsOf } from "./replays.js";
import { END, foreignTopic, row, watermark } from "./rows.js";

const SHARED = [expect.stringMatching(/other producers' rows.*no watermark and no END.*--end/)];

describeBroker("a replay into a live topic", () => {
  it("adds its rows with no watermark and no END, says so, and ends it with --end", async () => {
    const { kafka, topic, send } = await foreignTopic(2);
    await send(1, row("theirs", 7, "x"));
    const command = (flag, input) =>
      basketflow(`replay - --topic ${topic.topic}${flag}`, { ...environmentOf(topic), input });
    const logs = async () =>
      `${await logOf(kafka, topic, 0)} ${await logOf(kafka, topic, 1)}`.match(/\S+/g).sort();
    expect(await command("", "a\nb\n")).toMatchObject({ status: 0, stderr: SHARED[0] });
    expect(await logs()).toEqual(["a@0", "b@1", "x@7"]);
    expect(await readReplayMark(kafka, topic.topic)).toMatchObject({ state: "open", shared: true });

    expect(await command(" --end", "c\n")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/ends the topic/),
    });
    expect(await logs()).toEqual(["END", "END", "a@0", "b@1", "c@2", "x@7"]);
    expect(await failureOf(replay([["a"]], { ...topic, end: true, keepOpen: true }))).toMatchObject(
      saying("BAD_OPTION", /end and keepOpen/),
    );
  });

  it("does not decide the topic's clock, for jobs or for the next replay", async () => {
    const { topic, send } = await foreignTopic(1);
    await send(0, row("theirs", 1000, "x"));
    await replay([["a"]], topic);
    await replay([{ time: new Date(2000), items: ["x"] }], { ...topic, time: "timestamp" });
    await replay([["a"]], topic);
    await send(0, END);
    const job = await finishedJob(topic, { window: "tumbling:1h", minCount: 2 });
    expect((await windowsOf(job)).map(lineOf)).toEqual(["0-3600000: a 2, x 2"]);
  });

  it("sees rows that came after it left the stream open", async () => {
    const { kafka, topic, send } = await foreignTopic(1);
    await replay([["a"]], { ...topic, keepOpen: true });
    await send(0, row("theirs", 7, "x"));
    expect(await warningsOf([["b"]], topic)).toEqual(SHARED);
    expect(await logOf(kafka, topic)).toBe("a@0 |1 x@7 b@1");
  });

  it("sees rows that come while it runs, or while it is interrupted", async () => {
    for (const isInterrupted of [false, true]) {
      const { kafka, topic, send } = await foreignTopic(1);
      const paused = pausedReplay([["a"]], [], topic);
      await eventually(async () => expect(await logOf(kafka, topic)).toBe("a@0 |1"));
      if (isInterrupted) await paused.interrupt();
      await send(0, row("theirs", 7, "x"));
      expect(await (isInterrupted ? warningsOf([["a"]], topic) : paused.resume())).toEqual(SHARED);
      expect(await logOf(kafka, topic)).toBe("a@0 |1 x@7");
    }
  });

  it("sees a transaction that is still open", async () => {
    const { topic, encode } = await foreignTopic(1);
    const producer = await connected(
      (await kafkaAt(topic)).producer({ transactionalId: uniqueName("writer") }),
    );
    const transaction = await producer.transaction();
    await transaction.send({ topic: topic.topic, messages: [{ value: encode(row("theirs", 7, "x")) }] });
    expect(await warningsOf([["a"]], topic)).toEqual(SHARED);
    await transaction.abort();
  });

  it("takes neither a job's watermarks nor stray bytes for rows", async () => {
    const { kafka, topic, send } = await foreignTopic(1);
    await send(0, watermark(0, "job"));
    const paused = pausedReplay([["a"]], [["b"]], topic);
    await eventually(async () => expect(await logOf(kafka, topic)).toBe("|job a@0 |1"));
    await send(0, watermark(1, "job"), Buffer.from("stray"));
    expect(await paused.resume()).toEqual([]);
    expect(await logOf(kafka, topic)).toBe("|job a@0 |1 |job ? b@1 |2 END");
  });

  it("reads no row back from a topic that only it writes to", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const follow = vi.spyOn(LogReader.prototype, "follow");
    onTestFinished(() => follow.mockRestore());
    await replay(Array(20_000).fill(["a"]), topic);
    expect(new Set(follow.mock.calls.map(([place]) => place.topic))).toEqual(
      new Set([`${topic.topic}.replays`]),
    );
    expect(await logOf(kafka, topic)).toMatch(/a@19999 .*END$/);
  });

  it.each([
    ["its own", [], [], "a@0 a@0 b@1 END"],
    ["shared", [row("theirs", 7, "x")], SHARED, "a@0 a@0 x@7 b@1"],
  ])("finds a stream that the first release left open to be %s", async (_, others, warnings, log) => {
    const { kafka, topic, send } = await foreignTopic(1);
    await send(0, row("@0.0", 0, "a"), row("@0.0", 0, "a"), watermark(1), ...others);
    const mark = { state: "open", clock: "position", usesRegistry: false, replay: 0, firstPosition: 0 };
    const value = writeStored("replayMark", { ...mark, baskets: 1, digest: "1", watermark: 1 });
    await kafka.admin.ensure([{ topic: `${topic.topic}.replays`, partitions: 1 }]);
    await kafka.producer.send(`${topic.topic}.replays`, [{ partition: 0, key: "latest", value }]);
    expect(await warningsOf([["b"]], topic)).toEqual(warnings);
    expect(rowsIn(await logOf(kafka, topic))).toBe(log);
  });
});

describeBroker("input that comes twice", () => {
  async function interrupted(input, options, kafka, log) {
    const paused = pausedReplay(basketsOf(input), [], options);
    await eventually(async () => expect(await logOf(kafka, options)).toMatch(log));
    await paused.interrupt();
  }

  it("is carried on by the rerun of an interrupted --append", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const appending = { ...topic, append: true };
    await interrupted("a", topic, kafka, /\|1$/);
    await interrupted("b | c", appending, kafka, /\|3$/);
    expect(await replay(basketsOf("b | c | d"), appending)).toMatchObject({ baskets: 1, skipped: 2 });
    expect(rowsIn(await logOf(kafka, topic))).toBe("a@0 b@1 c@2 d@3 END");
  });

  it("is not mistaken for other input with the same first basket, which a second --append adds", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const appending = { ...topic, append: true };
    await interrupted("b | c", appending, kafka, /\|2$/);
    expect(await failureOf(replay(basketsOf("b | e"), appending))).toMatchObject(
      saying("STREAM_CONFLICT", /command again/),
    );
    await replay(basketsOf("b | e"), appending);
    expect(rowsIn(await logOf(kafka, topic))).toBe("b@0 c@1 b@2 e@3 END");
  });

  it("is added to an open stream again, with a warning", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const add = (input) => warningsOf(basketsOf(input), { ...topic, keepOpen: true });
    expect([await add("a | b"), await add("a | b"), await add("a | c")]).toEqual([
      [],
      [expect.stringMatching(/twice/)],
      [],
    ]);
    expect(rowsIn(await logOf(kafka, topic))).toBe("a@0 b@1 a@2 b@3 a@4 c@5");
  });
});
