import { execFile } from "node:child_process";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../schemas/package-file.js";
import breakages from "./breakages.json";
import { FAULTS } from "./faults.js";
import { simulate } from "./simulate.js";

async function traceOf(seed) {
  const lines = [];
  await simulate(seed, (line) => lines.push(line));
  return lines;
}

const script = (...args) =>
  new Promise((resolve) =>
    execFile(
      process.execPath,
      ["scripts/simulate.mjs", ...args],
      { cwd: packageFile(".") },
      (error, stdout) => resolve({ status: error?.code ?? 0, stdout }),
    ),
  );

describe("the simulation", () => {
  it("holds every check on the first seeds, which have windows and faults of every kind", async () => {
    const outcomes = [];
    for (let seed = 1; seed <= 48; seed++) outcomes.push(await simulate(seed));
    expect(outcomes.filter(({ violation }) => violation !== null)).toEqual([]);
    expect(new Set(outcomes.flatMap(({ faults }) => faults))).toEqual(new Set(Object.keys(FAULTS)));
    expect(outcomes.reduce((sum, { windows }) => sum + windows, 0)).toBeGreaterThan(100);
  });

  it("gives one seed the same trace twice, and another seed another", async () => {
    const trace = await traceOf(5);
    expect(trace.length).toBeGreaterThan(50);
    expect(await traceOf(6)).not.toEqual(trace);
    expect(await traceOf(5)).toEqual(trace);
  });

  // The search begins at the seed that caught it last, so a change to the simulation only makes this slower.
  it.each(Object.entries(breakages))("catches a protocol that is broken to %s", async (name, { seed }) => {
    const { status, stdout } = await script("--break", name, "--from", `${seed}`, "--threads", "1", "--bail");
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^seed \d+: /)]);
    expect((await simulate(Number(/\d+/.exec(stdout)[0]))).violation).toBe(null);
  });
});
