import { expect, it, onTestFinished } from "vitest";
import { startCluster } from "./cluster.js";
import { kindsFor } from "./faults/index.js";
import { planRounds } from "./plans.js";
import { runRound } from "./round.js";
import { SCENARIOS } from "./scenarios.js";
import { asVariables, readSettings } from "./settings.js";

const settings = readSettings();
const began = Date.now();
const say = (line) => process.stderr.write(`[${Math.round((Date.now() - began) / 1000)} s] ${line}\n`);

it(`no fault changes an answer: ${asVariables(settings)}`, async () => {
  say(asVariables(settings));
  const cluster = await startCluster(settings.brokers);
  onTestFinished(() => cluster.dispose());
  const kinds = kindsFor(settings.brokers);
  const plans = planRounds(settings);
  const [passed, failures] = [[], []];
  // Each round's faults: those planned, until it has passed. So a failed round is not made up for.
  const hopes = new Map();
  const needsMore = () => {
    const hoped = [...hopes.values()].flat();
    const lacksAKind = kinds.some((kind) => !hoped.includes(kind));
    return hoped.length < settings.faults || lacksAKind || hopes.size < Object.keys(SCENARIOS).length;
  };
  let landed = 0;
  const onLanded = () => ++landed % 10 === 0 && say(`${landed} faults have landed.`);

  async function runRounds() {
    while (needsMore()) {
      const plan = plans.next().value;
      const title = `Round ${plan.number} (${plan.name}, seed ${plan.seed})`;
      hopes.set(plan.number, plan.faults);
      try {
        const struck = await runRound({ ...plan, cluster, onLanded });
        hopes.set(plan.number, struck);
        passed.push(...struck);
        say(`${title} gave the right answers after ${struck.length} faults.`);
      } catch (error) {
        failures.push(new Error(`${title} failed: ${error.message}`, { cause: error }));
        say(`${title} FAILED: ${error.message}`);
      }
    }
  }
  await Promise.all(Array.from({ length: settings.jobs }, runRounds));

  const countOf = (kind) => String(passed.filter((name) => name === kind).length).padStart(6);
  const table = kinds.map((kind) => `${countOf(kind)}  ${kind}`).join("\n");
  const rounds = `${hopes.size - failures.length} of ${hopes.size} rounds passed`;
  say(`${rounds}, with ${passed.length} faults:\n${table}`);
  if (failures.length > 0) throw new AggregateError(failures, `Only ${rounds}.`);
  expect(passed.length).toBeGreaterThanOrEqual(settings.faults);
  expect(new Set(passed)).toEqual(new Set(kinds));
});
