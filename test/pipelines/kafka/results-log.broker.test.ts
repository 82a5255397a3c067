import { expect, it } from "vitest";
import { failureOf, saying } from "../../infra/failure-of.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import {
  basketsOf,
  clientsOf,
  finishedJob,
  lineOf,
  recordsOf,
  topicWith,
  windowsOf,
  withoutRegistry,
} from "./jobs.js";

const LINES = ["0-1: a 1", "1-2: b 1", "2-3: c 1", "3-4: d 1"];

describeBroker("a subscriber", () => {
  it("copes with results that are repeated or deleted", async () => {
    const kafka = await clientsOf(withoutRegistry());
    const job = { ...withoutRegistry(), job: uniqueName("job") };
    const results = `${job.job}.results`;
    // Made here, because a compacted topic allows no deletion.
    await kafka.admin.ensure([{ topic: results, partitions: 1 }]);
    await finishedJob(await topicWith(basketsOf("a | b | c | d")), {
      ...job,
      window: "tumbling:1",
      minCount: 1,
    });
    const linesFrom = async (from) => (await windowsOf(job, { from })).map(lineOf);

    // A reconciler that was replaced writes the second window again.
    const stale = (await recordsOf(kafka, results)).slice(2, 4);
    await kafka.producer.send(
      results,
      stale.map(({ key, value }) => ({ partition: 0, key, value })),
    );
    expect([await linesFrom("start"), await linesFrom("latest")]).toEqual([LINES, LINES.slice(3)]);

    // This takes the third window's itemset, and leaves the record that closes it.
    await kafka.admin.purge(results, [5]);
    expect(await failureOf(linesFrom("start"))).toMatchObject(saying("RECORDS_LOST", /try from: "latest"/));
    expect(await linesFrom("latest")).toEqual(LINES.slice(3));
  });
});
