import { expect, it } from "vitest";
import { Random } from "../../sources/sample/random.js";
import { describeBroker } from "../support/stack.js";
import { jobWithInput } from "./job-with-input.js";

const SESSION_SECONDS = 3;

/** Every pair is frequent and no triple is, so that much counting gives few results. */
function denseBaskets(count) {
  const random = new Random(count);
  const items = Array.from({ length: 120 }, (_, item) => `i${item}`);
  return Array.from({ length: count }, () => items.filter(() => random.chance(0.3)));
}

async function metricsOf({ output }) {
  const text = await (await fetch(/"url":"([^"]+)"/.exec(output.stderr)[1])).text();
  return (series) => Number(new RegExp(`^basketflow_${series}.* (\\S+)$`, "m").exec(text)[1]);
}

describeBroker("a heavy window", () => {
  it("leaves a worker its partitions while mining outlasts the session", async () => {
    // The input grows until this machine needs longer than the session for it.
    for (let baskets = 8000, seconds = 0; seconds <= SESSION_SECONDS; baskets *= 2) {
      const { job, input, expectRightAnswers } = await jobWithInput(
        "--plan son --miner fpgrowth --min-support 6%",
        denseBaskets(baskets),
      );
      await job.succeeded(job.replay(input, "--pack"));
      const run = job.run("all", `--session-timeout ${SESSION_SECONDS}s --metrics-port 0`);
      await job.until("the job ended", () => run.output.stderr.includes("The input has ended"));
      const metric = await metricsOf(run);
      const proposing = (part) => metric(`stage_duration_seconds_${part}.*stage="propose"`);
      seconds = proposing("sum") / proposing("count");
      expect(metric('rebalances_total.*role="worker"')).toBe(1);
      expect(metric('baskets_total.*role="worker"')).toBe(baskets);
      await job.kill(run);
      if (seconds > SESSION_SECONDS) await expectRightAnswers();
    }
  });

  it("sends proposals, requests and answers that are over the broker's limit", async () => {
    const baskets = Array.from({ length: 6400 }, (_, basket) => [`${basket % 1600}-`.padEnd(1200, "x")]);
    // At count 4 the proposals settle every item. At count 5 the reconciler must ask about them.
    const cases = [
      ["--plan son --min-count 4", "candidates"],
      ["--plan son --min-count 5", "requests"],
      ["--plan levelwise --max-size 1 --min-count 4", "counts"],
    ];
    for (const [mining, topic] of cases) {
      const { job, input, expectRightAnswers } = await jobWithInput(mining, [
        ...baskets,
        ...baskets.slice(0, 1600),
      ]);
      for (const started of [job.replay(input), job.run()]) await job.succeeded(started);
      await expectRightAnswers();
      const records = await job.decoded(job.topics[topic], "exchange");
      expect(Math.max(...records.map(({ parts }) => parts)), topic).toBeGreaterThan(2);
    }
  });

  it("is published as failed when it has too many itemsets, and the job goes on", async () => {
    const baskets = [Array.from("abcdefgh"), Array.from("abcdefgh"), ["x"], ["x"]];
    const { job, input } = await jobWithInput(
      "--window tumbling:2 --min-count 2 --max-itemsets 100",
      baskets,
    );
    for (const started of [job.replay(input), job.run()]) await job.succeeded(started);
    const { stdout, stderr } = await job.subscribe().ended;
    expect(JSON.parse(stdout)).toMatchObject({ window: { start: 2, end: 4 }, items: ["x"], count: 2 });
    expect(stderr).toMatch(/More than 100 itemsets.*--min-count, or a larger --max-itemsets/);
  });
});
