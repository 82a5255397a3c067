import { expect, it } from "vitest";
import { mine, run } from "../../../pipelines/api/index.js";
import { file } from "../../sources/read.js";
import { describeBroker } from "../../support/stack.js";
import { answerOf } from "../kafka/jobs.js";
import { LINES, orderOf, userTopic } from "./user-topic.js";

describeBroker("a job on a user's topic", () => {
  it.each(["tumbling:1d", "sliding:4mo/1mo"])(
    "cuts %s in a zone as mine does, across a change of the clocks",
    async (window) => {
      const wallTime = (n) => new Date(Date.UTC(2024, 2, 29) + 5 * n * 3_600_000).toISOString().slice(0, 19);
      const orders = Array.from({ length: 24 }, (_, n) =>
        orderOf(n % 3 ? "a b" : "a c", { at: wallTime(n) }),
      );
      const options = { ...LINES, timeColumn: "at", timeZone: "Europe/Berlin", window, minCount: 1 };
      const due = await mine(file(orders.map((order) => JSON.stringify(order)).join("\n")), options);
      const { sendValues, mined } = await userTopic(1);
      await sendValues(orders);
      expect((await mined({ ...options, grace: "1h", maxAhead: "never" })).windows.map(answerOf)).toEqual(
        due.map(answerOf),
      );
      expect(due.map(({ window }) => window.end)).toContain(Date.parse("2024-03-31T22:00Z"));
    },
  );

  it("takes texts that spell lists for those lists, as mine does", async () => {
    const { sendValues, mined } = await userTopic(1);
    await sendValues([{ tags: "['a', 'b']" }, { tags: "['a']" }]);
    expect((await mined({ itemColumn: "tags" })).lines).toEqual(["all: a 2"]);
  });

  it("names its items by --labels, on every thread, and needs that flag again", async () => {
    const { sendValues, mined, name } = await userTopic(1);
    await sendValues(Array.from({ length: 1500 }, (_, n) => orderOf(n % 2 ? "1 2 oat\u00a0milk" : "1 3")));
    const options = {
      ...LINES,
      labels: file("id,name\n1,Ale\n2,Bag\n"),
      without: ["Bag"],
      maxSize: 1,
      threads: 2,
    };
    const { job, windows } = await mined(options);
    expect(windows[0].itemsets.flatMap(({ labels }) => labels)).toEqual(["Ale", "3", "oat milk"]);
    await expect(run({ ...job, topic: name, exitAtEnd: true })).rejects.toThrow(
      /labels is set there and not set here/,
    );
  });
});
