import { expect, it } from "vitest";
import { mine, replay, run, subscribe } from "../../pipelines/api/index.js";
import { describeBroker, testStack, uniqueName } from "../support/stack.js";
import { file } from "./read.js";
import { SHAPES } from "./shapes.js";

const BASKETS = [
  ["ale", "fig", "oat milk"],
  ["ale", "fig"],
  ["fig", "oat milk"],
];

describeBroker("a file's shape", () => {
  it.concurrent.each(Object.keys(SHAPES))("changes nothing between mine and Kafka: %s", async (shape) => {
    const [write, options = {}] = SHAPES[shape];
    const [input, job, { brokers }] = [file(write(BASKETS)), uniqueName("shape"), testStack()];
    const [cluster, reading] = [
      { brokers: [brokers], registry: "none" },
      { ...options, labels: file("id,name\nale,Pale ale\n") },
    ];
    await replay(input, { ...cluster, ...reading, topic: job, partitions: 1 });
    await run({ ...cluster, topic: job, job, minCount: 2, threads: 1, exitAtEnd: true });
    const found = [];
    await subscribe({ ...cluster, job }).forEach(({ itemsets }) => void found.push(...itemsets));
    const [{ itemsets }] = await mine(input, { ...reading, minCount: 2 });
    expect([found, found.length]).toEqual([itemsets, 5]);
  });
});
