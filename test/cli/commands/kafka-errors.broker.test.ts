import { afterAll, beforeAll, expect, it } from "vitest";
import { environmentOf, withoutRegistry } from "../../pipelines/kafka/jobs.js";
import { basketflow, jsonLines } from "../../support/command.js";
import { closedAddress } from "../../support/loopback.js";
import { describeWith } from "../../support/programs.js";
import { SECURED_PROGRAMS, type SecuredBroker, startSecuredBroker } from "../../support/secured-broker.js";
import { describeBroker, uniqueName } from "../../support/stack.js";

const input = "a b\na b\nc\n";
const everyCommand = (name) => [
  `replay - --topic ${name}`,
  `run --topic ${name} --job ${name} --min-count 2 --exit-at-end`,
  `subscribe --job ${name} --output jsonl --exit-at-end`,
  `status --job ${name}`,
];

/** A failure is one line, which only a notice that the command is waiting may come before. */
function expectFailure({ status, stdout, stderr }, expectedStatus, words) {
  const lines = stderr
    .trimEnd()
    .split("\n")
    .filter((line) => !line.includes("Waiting for"));
  expect({ status, stdout, lines }).toEqual({
    status: expectedStatus,
    stdout: "",
    lines: [expect.stringMatching(words)],
  });
}

describeBroker("the Kafka commands", () => {
  it("say in one line that the broker cannot be reached", async () => {
    const closed = await closedAddress();
    const noBroker = { ...environmentOf({ brokers: closed, registry: "none" }), input };
    const outcomes = await Promise.all(
      everyCommand("unused").map((command) => basketflow(command, noBroker)),
    );
    for (const outcome of outcomes) expectFailure(outcome, 1, new RegExp(`^error: .*${closed}`));
  });

  it("say in one line what is missing or wrong, with status 2", async () => {
    const name = uniqueName("absent");
    const cases = [
      [`status --job ${name}`, /There is no job "absent-.*basketflow run/],
      [`subscribe --job ${name}`, /There is no job "absent-.*basketflow run/],
      [`run --topic ${name} --job ${name}`, /There is no topic "absent-.*basketflow replay/],
      [`run --topic ${name} --job ${name} --grace 5`, /--grace needs a --window/],
      [`subscribe --job ${name} --changes --rules`, /--changes or --rules, not both/],
      [`status --job ${name} --output csv`, /--output must be table or jsonl/],
      ["replay - --topic a/b", /--topic must be/],
    ];
    const options = environmentOf(withoutRegistry());
    await Promise.all(
      cases.map(async ([command, words]) => expectFailure(await basketflow(command, options), 2, words)),
    );
  });

  it("warn of baskets that are published with no time", async () => {
    const lines = '{"items":["a"],"time":"2020-01-01"}\n{"items":["b"]}\n';
    const options = { ...environmentOf(withoutRegistry()), input: lines };
    const { stderr } = await basketflow(
      `replay - --topic ${uniqueName("rows")} --time timestamp --partitions 1`,
      options,
    );
    expect(stderr).toMatch(
      /only --window all will count 1 basket with no time\.\nPublished 2 rows of 2 baskets/,
    );
  });
});

describeWith(SECURED_PROGRAMS, "the Kafka commands over SASL and TLS", () => {
  let broker: SecuredBroker;
  beforeAll(async () => {
    broker = await startSecuredBroker();
  });
  afterAll(() => broker?.dispose());

  it("run a job from rows to results, and never show the password", async () => {
    const outcomes = [];
    for (const command of everyCommand("secured")) {
      const verbose = /^(replay|run)/.test(command) ? " --log-level debug" : "";
      outcomes.push(await basketflow(command + verbose, { env: broker.env, input }));
    }
    expect(outcomes.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    expect(jsonLines(outcomes[2].stdout).map(({ items }) => items.join("+"))).toEqual(["a", "b", "a+b"]);
    expect(JSON.stringify(outcomes)).not.toContain(broker.password);
  });

  it("name a wrong password as the cause, and never show it", async () => {
    const env = { ...broker.env, BASKETFLOW_SASL_PASSWORD: "not-the-password" };
    const outcomes = await Promise.all(
      everyCommand("refused").map((command) => basketflow(command, { env, input })),
    );
    for (const outcome of outcomes)
      expectFailure(outcome, 1, /^error: .*refused the password of user "miner"/);
    const debugged = await basketflow("status --job refused", { env: { ...env, BASKETFLOW_DEBUG: "1" } });
    expect(JSON.stringify([outcomes, debugged])).not.toContain("not-the-password");
  });
});
