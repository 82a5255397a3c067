import { expect, it } from "vitest";
import { mine, status } from "../../pipelines/api/index.js";
import { eventually, lineOf, recordsOf, startJob, watch } from "../pipelines/kafka/jobs.js";
import { describeBroker } from "../support/stack.js";
import { fixtureLines, fixturePath } from "./fixtures.js";
import { loadJob } from "./stored-job.js";

const CLICKS = "../user-topics/clicks.jsonl";
const FIELDS = { basketColumn: "user", itemColumn: "page", timeColumn: "at", sessionGap: "10s" };

describeBroker("a stored job on a user's topic", () => {
  it("goes on from its rows and commits", async () => {
    const { kafka, topic, job } = await loadJob("../user-topics/job.jsonl");
    expect(await status(job)).toMatchObject({ lastWindow: { end: 1767614580000 }, deadLetters: 1 });
    const clicks = fixtureLines(CLICKS);
    const anHourOn = clicks.map((click) => ({ ...click, at: click.at + 3_600_000 }));
    await kafka.producer.send(
      topic,
      [...clicks.slice(60), ...anHourOn].map((click, index) => ({
        partition: 1 - (index % 2),
        key: null,
        value: JSON.stringify(click),
      })),
    );
    await startJob({ ...job, topic }, { ...job, idleTimeout: "never" });

    const expected = await mine(fixturePath(CLICKS), { ...FIELDS, window: "sliding:2m/1m", minCount: 2 });
    const lines = watch(job);
    await eventually(() => expect(lines.slice(0, expected.length)).toEqual(expected.map(lineOf)));
    const keys = (await recordsOf(kafka, `${job.job}.results`)).map(({ key }) => String(key));
    expect(keys).toEqual([...new Set(keys)]);
  });
});
