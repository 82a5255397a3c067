import { readFileSync } from "node:fs";
import { lastValueFrom, takeWhile, toArray } from "rxjs";
import { expect, it } from "vitest";
import { mine, replay, run, subscribe } from "../../pipelines/api/index.js";
import { answerOf, basketsOf, recordsOf, windowsOf } from "../pipelines/kafka/jobs.js";
import { describeBroker } from "../support/stack.js";
import { fixturePath } from "./fixtures.js";
import { loadJob } from "./stored-job.js";

const BASKETS = basketsOf(
  readFileSync(fixturePath("../updates/baskets.txt"), "utf8").trim().replaceAll("\n", "|"),
);
const MINING = { window: "cumulative:4", minCount: 3, minConfidence: 0.7, plan: "single" };

describeBroker("a stored job with a changelog, early results and snapshots", () => {
  it("is read, and goes on though its rows have expired", async () => {
    const { kafka, topic, job } = await loadJob("../updates/job.jsonl");
    const updates = subscribe({ ...job, early: true }).pipe(takeWhile(({ final }) => final, true));
    const soFar = await lastValueFrom(updates.pipe(toArray()));
    expect(soFar.map(answerOf)).toEqual((await mine(BASKETS.slice(0, 19), MINING)).map(answerOf));

    await kafka.admin.purge(topic, await kafka.admin.ends(topic));
    await replay(BASKETS.slice(19), { brokers: job.brokers, registry: job.registry, topic });
    await run({ ...job, topic, threads: 1, exitAtEnd: true });
    expect((await windowsOf(job)).map(answerOf)).toEqual((await mine(BASKETS, MINING)).map(answerOf));
    const keys = (await recordsOf(kafka, `${job.job}.results`)).map(({ key }) => String(key));
    expect(keys.slice(0, 4)).toEqual(["4/whole/0/1", "4", "8/changes/0/1", "8"]);
  });
});
