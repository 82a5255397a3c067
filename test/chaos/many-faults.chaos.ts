import { randomInt } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Random } from "../../sources/sample/random.js";
import { type PrivateBroker, startPrivateBroker } from "../support/private-broker.js";
import { FAULTS } from "./faults.js";
import { runRound } from "./round.js";
import { SCENARIOS } from "./scenarios.js";

const FAULTS_A_ROUND = 8;
const LAST_FAULTS = ["worker killed", "reconciler killed", "worker frozen", "reconciler frozen"];

const seed = Number(process.env.BASKETFLOW_CHAOS_SEED || randomInt(2 ** 31));
if (!Number.isSafeInteger(seed)) throw new Error("BASKETFLOW_CHAOS_SEED must be a whole number.");
const random = new Random(seed);
const say = (line) => process.stderr.write(`${line}\n`);

/** Each kind comes up once before any comes up again. */
let deck = [];
function draw({ hasGrace }) {
  if (deck.length === 0) deck = Object.keys(FAULTS);
  const [name] = deck.splice(random.below(deck.length), 1);
  return hasGrace && name === "replay killed" ? "worker killed" : name;
}

const rounds = Object.entries(SCENARIOS).map(([name, scenario]) => ({
  name,
  scenario,
  seed: random.below(2 ** 31),
  faults: Array.from({ length: FAULTS_A_ROUND }, () => draw(scenario)),
  lastFaults: [random.pick(LAST_FAULTS), random.pick(LAST_FAULTS)],
}));

describe(`BASKETFLOW_CHAOS_SEED=${seed}`, () => {
  let broker: PrivateBroker;
  const landed = [];
  beforeAll(async () => {
    say(`BASKETFLOW_CHAOS_SEED=${seed}`);
    broker = await startPrivateBroker();
  });
  afterAll(() => broker?.dispose());

  it.each(rounds)("$name", async (round) => {
    const struck = await runRound({ ...round, broker });
    say(`${round.name}: ${struck.join(", ")}`);
    landed.push(...struck);
  });

  it("landed at least 50 faults, of every kind, on unfinished jobs", () => {
    say(`${landed.length} faults landed.`);
    expect(landed.length).toBeGreaterThanOrEqual(50);
    expect(new Set(landed)).toEqual(new Set(Object.keys(FAULTS)));
  });
});
