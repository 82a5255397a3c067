import { expect, it } from "vitest";
import { predict, predictFromJob, rules } from "../../../pipelines/api/index.js";
import { describeBroker } from "../../support/stack.js";
import { answerOf, finishedJob, topicWith, windowsOf } from "./jobs.js";

const BASKETS = Array.from({ length: 90 }, (_, n) => [
  ...(n % 3 ? ["c"] : ["a", "b"]),
  ...(n % 2 ? ["d"] : []),
]);
const ASKED = {
  minCount: 2,
  minConfidence: 1 / 3,
  maxConsequent: 1,
  significance: 0.01,
  sort: "pValue",
  window: "tumbling:45",
};

describeBroker("a job that tests its rules", () => {
  it.each(["full", "changes"])(
    "gives the rules and p-values that rules gives, published as %s",
    async (publish) => {
      const job = await finishedJob(await topicWith(BASKETS), { ...ASKED, publish });
      const due = await rules(BASKETS, ASKED);
      expect((await windowsOf(job)).map(answerOf)).toEqual(due.map(answerOf));
      expect([due[1].rules[0].pValue < 1e-9, due[1].ruleTest.passed < due[1].ruleTest.tested]).toEqual([
        true,
        true,
      ]);
      expect(await predictFromJob({ ...job, item: ["a"] })).toEqual(
        (await predict(BASKETS, { ...ASKED, item: ["a"] })).slice(1),
      );
    },
  );
});
