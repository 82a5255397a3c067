import { join } from "node:path";
import { expect, it } from "vitest";
import { mine } from "../../../pipelines/api/index.js";
import { Random } from "../../../sources/sample/random.js";
import { randomClicks, sessionsOf } from "../../support/clicks.js";
import { folderWith } from "../../support/command.js";
import { comparable, referenceResults } from "../../support/reference-windows.js";
import { describeBroker } from "../../support/stack.js";
import { answerOf, finishedJob, lineOf, startJob, windowsOf } from "../kafka/jobs.js";
import { foreignTopic, row } from "../kafka/rows.js";
import { LINES, MINUTE, NOON, orderOf, userTopic, warningsOf } from "./user-topic.js";

const stamped = (skus, time, partition = 0) => ({ partition, timestamp: String(time), value: orderOf(skus) });
const asFile = (records) =>
  join(folderWith({ "a.jsonl": records.map((one) => `${JSON.stringify(one)}\n`).join("") }), "a.jsonl");

describeBroker("a job with a start or a stop", () => {
  it("reads from its start up to its stop, by the records' timestamps", async () => {
    const { send, mined } = await userTopic();
    await send([..."abcd"].map((sku, minute) => stamped(sku, NOON + minute * MINUTE, minute % 2)));
    await send([stamped("e", Date.now() - 3 * MINUTE, 2), stamped("f", Date.now(), 2)]);
    const between = async (startAt, stopAt) =>
      (await mined({ ...LINES, minCount: 1, startAt, stopAt })).lines;
    expect(
      await Promise.all([
        between("2026-01-05T12:01:00Z", "2026-01-05 12:03"),
        between("1h", "2m"),
        between("latest", "latest"),
      ]),
    ).toEqual([["all: b 1, c 1"], ["all: e 1"], []]);
  });

  it("takes what comes between its creation and a stop that is still ahead", async () => {
    const { topic, send } = await userTopic(2);
    const stop = Date.now() + 30 * MINUTE;
    await send([stamped("old", NOON)]);
    const bounds = { startAt: "latest", stopAt: new Date(stop).toISOString(), exitAtEnd: true };
    const { job, ended } = await startJob(topic, { ...LINES, minCount: 1, ...bounds });
    await send([stamped("new", stop - 1), stamped("after", stop), stamped("after", stop, 1)]);
    await ended;
    expect((await windowsOf(job)).map(lineOf)).toEqual(["all: new 1"]);
  });

  it("ends a topic of our rows for itself alone", async () => {
    const { topic, send } = await foreignTopic(2);
    const all = async () =>
      (await windowsOf(await finishedJob(topic, { minCount: 1, stopAt: "latest" }))).map(lineOf);
    await send(0, row("x", 1, "tea"));
    expect(await all()).toEqual(["all: tea 1"]);
    await send(0, row("y", 2, "tea"));
    expect(await all()).toEqual(["all: tea 2"]);
  });

  it("gives what mine gives for records in any order, with rules, labels and filters", async () => {
    const random = new Random(1);
    const lines = Array.from({ length: 1500 }, () => {
      const [order, sku] = [random.below(300), random.zipf(12, 1)];
      return {
        shop: order % 2,
        order: order >> 1,
        sku,
        name: `№${sku}`,
        n: random.below(6),
        at: NOON + 997 * order,
      };
    });
    const options = {
      ...{ basketColumn: ["shop", "order"], itemColumn: "sku", labelColumn: "name", timeColumn: "at" },
      ...{ filter: ["n>0"], without: ["№1"], window: "sliding:2m/1m", minSupport: "10%" },
    };
    const { send, mined } = await userTopic(5);
    await send(lines.map((value) => ({ key: String(value.sku), value })));
    const { windows, warnings } = await mined({ ...options, minCount: undefined, partitions: 3 });
    expect(windows.map(answerOf)).toEqual((await mine(asFile(lines), options)).map(answerOf));
    expect([windows.length, warnings]).toEqual([6, {}]);
  });

  it.each([
    ["with no grace", {}],
    ["with a grace", { grace: "5s" }],
  ])("cuts clicks into the sessions of mine and of a plain reference, %s", async (_, stream) => {
    const clicks = randomClicks(new Random(7), 2000);
    const { send, mined } = await userTopic();
    await send(clicks.map((value) => ({ key: value.page, value })));
    const fields = { basketColumn: "user", itemColumn: "page", timeColumn: "at", sessionGap: "30s" };
    const options = { ...fields, window: "sliding:4m/2m", minCount: 3 };
    const { job, windows } = await mined({ ...options, ...stream });
    const expected = referenceResults(sessionsOf(clicks, 30_000), {
      window: "sliding:240000/120000",
      minCount: 3,
    });
    expect([windows.map(comparable), await warningsOf(job), expected.length > 20]).toEqual([
      expected,
      {},
      true,
    ]);
    expect(windows.map(answerOf)).toEqual((await mine(asFile(clicks), options)).map(answerOf));
  });
});
