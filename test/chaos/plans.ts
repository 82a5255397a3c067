import { Random } from "../../sources/sample/random.js";
import { ONE_BROKER_FAULTS } from "./faults/brokers.js";
import { kindsFor, strikesBrokers, suits } from "./faults/index.js";
import { SCENARIOS } from "./scenarios.js";

const LAST_FAULTS = ["worker killed", "reconciler killed", "worker frozen", "reconciler frozen"];
const QUICK = ["worker killed", "reconciler killed", "bit flipped", "connections reset"];

/** Every kind once, and then decks with one fault of brokers each: those are slow, and hold every job up. */
function* decks(brokers: number) {
  const kinds = kindsFor(brokers);
  const ofJobs = kinds.filter((name) => !strikesBrokers(name));
  const ofBrokers = [...kinds.filter(strikesBrokers), ...kinds.filter((name) => name in ONE_BROKER_FAULTS)];
  const between = [...ofJobs, ...QUICK, ...QUICK];
  yield kinds;
  for (;;) for (const name of ofBrokers) yield [...between, ...between, name];
}

/** Rounds without end, each scenario in turn. A fault that does not suit one is kept for the next. */
export function* planRounds({ seed, brokers, faults }) {
  const random = new Random(seed);
  const scenarios = Object.entries(SCENARIOS);
  // Long rounds spend less on starting and checking, but even a short run has every scenario.
  const length = Math.max(1, Math.min(24, Math.floor(faults / scenarios.length)));
  const supply = decks(brokers);
  const deck = [];
  function draw(scenario) {
    if (!deck.some((name) => suits(name, scenario))) deck.push(...supply.next().value);
    const name = random.pick(deck.filter((one) => suits(one, scenario)));
    deck.splice(deck.indexOf(name), 1);
    return name;
  }
  for (let number = 1; ; number++) {
    const [name, scenario] = scenarios[(number - 1) % scenarios.length];
    yield {
      number,
      name,
      scenario,
      seed: random.below(2 ** 31),
      faults: Array.from({ length }, () => draw(scenario)),
      lastFaults: [random.pick(LAST_FAULTS), random.pick(LAST_FAULTS)],
    };
  }
}
