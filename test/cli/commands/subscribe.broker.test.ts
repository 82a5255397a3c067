import { join } from "node:path";
import { expect, it } from "vitest";
import {
  environmentOf,
  eventually,
  finishedJob,
  topicWith,
  withRegistry,
} from "../../pipelines/kafka/jobs.js";
import { basketflow, folderWith, jsonLines, startCommand } from "../../support/command.js";
import { describeBroker, uniqueName } from "../../support/stack.js";

const NAMES = { n1: "Ada Lane", n2: "Bo Reed", n3: "Cy Moss" };
const CASTS = ["n1 n2", "n1 n2", "n1", "n1 n3", "n1 n3", "n2"];
const CREDITS = CASTS.flatMap((cast, film) => cast.split(" ").map((id) => `f${film},${id},${NAMES[id]}\n`));
const COLUMNS = "--basket-column film --item-column actor --label-column name";
const MINING = "--window tumbling:3 --min-count 2";

const castsFile = () =>
  join(folderWith({ "casts.csv": `film,actor,name\n${CREDITS.join("")}` }), "casts.csv");
const onKafka = (args) => basketflow(args, environmentOf(withRegistry()));

/** Runs a job on the casts, and gives a way to subscribe to it. */
async function subscriberTo(options) {
  const columns = { basketColumn: "film", itemColumn: "actor", labelColumn: "name" };
  const topic = await topicWith(castsFile(), columns, withRegistry());
  const { job } = await finishedJob(topic, { window: "tumbling:3", minCount: 2, ...options });
  return (flags, ...more) =>
    onKafka([...`subscribe --job ${job} --exit-at-end ${flags}`.split(" "), ...more]);
}

const briefly = ({ stdout }) =>
  jsonLines(stdout).map(({ window, items, change = "" }) =>
    `${window.end} ${items.join("+")} ${change}`.trim(),
  );

describeBroker("the subscribe command", () => {
  it("may start before the job and its rows, and stays until it is interrupted", async () => {
    const [topic, job] = [uniqueName("rows"), uniqueName("job")];
    const following = startCommand(`subscribe --job ${job} --output count`, environmentOf(withRegistry()));
    await eventually(() => expect(following.output.stderr).toContain("Waiting for job"));
    const [ran, replayed] = await Promise.all([
      onKafka(`run --topic ${topic} --job ${job} ${MINING} --exit-at-end`),
      onKafka(`replay ${castsFile()} --topic ${topic} --partitions 2 ${COLUMNS}`),
    ]);
    expect([ran, replayed]).toMatchObject(Array(2).fill({ status: 0, stdout: "" }));
    expect(replayed.stderr).toContain(`Published 10 rows of 6 baskets to 2 partitions of "${topic}"`);
    await eventually(() => expect(following.output.stderr).toContain("no more windows will come"));
    following.child.kill("SIGINT");
    const { status, stdout } = await following.ended;
    expect(status).toBe(0);
    expect(jsonLines(stdout)).toEqual(
      [0, 3].map((start) => ({ window: { start, end: start + 3 }, baskets: 3, itemsets: 3, bySize: [2, 1] })),
    );
  });

  it("prints what mine and rules print, in every format", async () => {
    const subscribe = await subscriberTo({ minConfidence: 0.5 });
    for (const [command, flag, output] of [
      ...["table", "jsonl", "csv", "count"].map((output) => ["mine", "", output]),
      ...["table", "jsonl"].map((output) => ["rules", " --rules", output]),
    ]) {
      const [local, { status, stdout, stderr }] = await Promise.all([
        basketflow(`${command} ${castsFile()} ${COLUMNS} ${MINING} --output ${output}`),
        subscribe(`--output ${output}${flag}`),
      ]);
      expect(stdout).toMatch(output === "count" ? /"itemsets":3/ : /Ada Lane/);
      expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: local.stdout, stderr: "" });
    }
  });

  it("shows changes, and follows an item by id or name", async () => {
    const subscribe = await subscriberTo({});
    const [changes, latest, byId, byName, misspelled, noRules] = await Promise.all([
      subscribe("--output jsonl --changes"),
      subscribe("--output jsonl --changes --from latest --item n2"),
      subscribe("--output jsonl --item n3"),
      subscribe("--output jsonl --item n1 --item", "Cy Moss"),
      subscribe("--output jsonl --item Moss"),
      subscribe("--rules"),
    ]);
    expect(briefly(changes)).toEqual([
      ...["3 n1 added", "3 n2 added", "3 n1+n2 added"],
      ...["6 n1 changed", "6 n3 added", "6 n1+n3 added", "6 n2 removed", "6 n1+n2 removed"],
    ]);
    expect(briefly(latest)).toEqual(["6 n2 removed", "6 n1+n2 removed"]);
    expect([briefly(byId), briefly(byName)]).toEqual([["6 n3", "6 n1+n3"], ["6 n1+n3"]]);
    expect(misspelled).toMatchObject({
      status: 0,
      stdout: "",
      stderr: expect.stringMatching(/^No itemset held "Moss"/),
    });
    expect(noRules).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/finds no rules.*--min-confidence/),
    });
  });

  it("shows all of a job's --top in a table", async () => {
    const { job } = await finishedJob(await topicWith([[..."abcde"]], {}, withRegistry()), { top: 25 });
    const { stdout } = await onKafka(`subscribe --job ${job} --exit-at-end`);
    expect(stdout.match(/100\.0%/g)).toHaveLength(25);
  });

  it("says when a window failed or had nothing frequent", async () => {
    const subscribe = await subscriberTo({ minCount: 3, window: "tumbling:5" });
    const { status, stderr } = await subscribe("--output jsonl");
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^Positions 5–9: Nothing is frequent at count 3/),
    ]);
    const failing = await (await subscriberTo({ maxItemsets: 2 }))("--output jsonl");
    expect(failing).toMatchObject({ status: 0, stdout: "" });
    expect(failing.stderr).toMatch(/^warning: Positions 0–2: the window failed\. More than 2 itemsets/);
  });
});
