import { afterAll, beforeAll, it } from "vitest";
import { describeBroker, type PrivateBroker, startPrivateBroker, testStack } from "../support/stack.js";
import { runRound } from "./round.js";
import { SCENARIOS } from "./scenarios.js";

describeBroker("no fault changes an answer", () => {
  let broker: PrivateBroker;
  beforeAll(async () => {
    broker = await startPrivateBroker();
  });
  afterAll(() => broker?.dispose());

  it.each([
    [
      "sliding rules by timestamp",
      ["worker killed", "reconciler frozen", "replay killed", "undecodable records"],
    ],
    [
      "tumbling son with fallbacks",
      ["broker stopped", "worker joins and leaves", "all killed, and inner topics trimmed"],
    ],
    ["cumulative levelwise, packed", ["reconciler killed", "broker killed"]],
    ["grace, with no watermarks", ["worker frozen", "all killed, and commits expired"]],
  ])("%s: %j", async (name, faults) => {
    await runRound({ scenario: SCENARIOS[name], seed: 1, faults, broker, registry: testStack().registry });
  });
});
