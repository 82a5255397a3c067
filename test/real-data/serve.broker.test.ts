import { describe, expect, it } from "vitest";
import { environmentOf, finishedJob, topicWith } from "../pipelines/kafka/jobs.js";
import { startServing } from "../pipelines/serve/serving.js";
import { basketflow, jsonLines } from "../support/command.js";
import { hasRealData, realData } from "../support/real-data.js";
import { describeBroker } from "../support/stack.js";

describe.runIf(hasRealData)("real data", () => {
  describeBroker("through serve", () => {
    it("gives what mine, rules and predict do on Groceries, from its file and from a job", async () => {
      const file = realData("retail/groceries.csv");
      const mining = `${file} --min-support 0.5% --min-confidence 0.2`;
      const topic = await topicWith(file);
      const { job } = await finishedJob(topic, { minSupport: "0.5%", minConfidence: 0.2 });
      const basket = ["--item", "yogurt", "--item", "root vegetables"];
      const printed = async (command, ...more) =>
        jsonLines(
          (await basketflow([...command.split(" "), ...more, "--output", "jsonl"], environmentOf(topic)))
            .stdout,
        );
      const due = await Promise.all([
        printed(`mine ${file} --min-support 0.5%`),
        printed(`rules ${mining}`),
        printed(`predict ${mining}`, ...basket),
      ]);
      expect(due.map(({ length }) => length > 3)).toEqual([true, true, true]);
      expect(await printed(`predict --job ${job}`, ...basket)).toEqual(due[2]);
      for (const { get } of await Promise.all([
        startServing(mining),
        startServing(`--job ${job}`, environmentOf(topic)),
      ])) {
        const paths = [
          "itemsets?limit=10000",
          "rules?limit=10000",
          "predict?item=yogurt&item=root+vegetables",
        ];
        expect(await Promise.all(paths.map(async (path) => (await get(`api/${path}`)).json))).toEqual(due);
      }
    });
  });
});
