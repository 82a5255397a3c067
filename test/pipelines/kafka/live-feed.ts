import { murmur2 } from "../../../infra/kafka/murmur2.js";
import { basketflow, jsonLines, startCommand } from "../../support/command.js";
import { uniqueName } from "../../support/stack.js";
import { environmentOf } from "./jobs.js";
import { deadLettersOf, END, foreignTopic, row } from "./rows.js";

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** Orders of tea and milk, a row an item, `step` apart. */
export const orders = (count, from, step, prefix = "o") =>
  Array.from({ length: count }, (_, index) =>
    ["tea", "milk"].map((item) => row(`${prefix}${index}`, from + index * step, item)),
  ).flat();

/** A team's own topic, and the built command pointed at it. */
export async function liveFeed(partitions = 3) {
  const { kafka, topic, send } = await foreignTopic(partitions);
  const [job, environment] = [uniqueName("job"), environmentOf(topic)];
  const all = [...Array(partitions).keys()];
  const publish = (rows, keyOf = ({ basket }) => basket) =>
    Promise.all(
      all.map((partition) =>
        send(partition, ...rows.filter((one) => murmur2(Buffer.from(keyOf(one))) % partitions === partition)),
      ),
    );
  const subscribe = () => startCommand(`subscribe --job ${job} --output count --exit-at-end`, environment);
  return {
    ...{ kafka, topic: topic.topic, job, send, publish, subscribe, environment },
    end: () => Promise.all(all.map((partition) => send(partition, END))),
    run: (flags) =>
      startCommand(
        `run --topic ${topic.topic} --job ${job} --min-count 1 --threads 1 --exit-at-end ${flags.trim()}`.trim(),
        environment,
      ),
    status: async (flags = "") =>
      (await basketflow(`status --job ${job} ${flags}`.trim(), environment)).stdout,
    reasons: async () => (await deadLettersOf(kafka, { job })).map(({ reason }) => reason),
  };
}

/** How many baskets each window that a subscriber has printed holds. */
export const basketsIn = ({ stdout }) =>
  jsonLines(stdout.slice(0, stdout.lastIndexOf("\n") + 1)).map(({ baskets }) => baskets);
