import { randomInt } from "node:crypto";

function setting(name: string, otherwise: number, wanted: string, isAllowed: (value: number) => boolean) {
  const value = Number(process.env[`BASKETFLOW_CHAOS_${name}`] || otherwise);
  if (Number.isSafeInteger(value) && isAllowed(value)) return value;
  throw new Error(`BASKETFLOW_CHAOS_${name} must be ${wanted}.`);
}

export const readSettings = () => ({
  seed: setting("SEED", randomInt(2 ** 31), "a whole number", () => true),
  brokers: setting("BROKERS", 1, "1 or 3", (value) => value === 1 || value === 3),
  faults: setting("FAULTS", 60, "a whole number above 0", (value) => value > 0),
  jobs: setting("JOBS", 5, "a whole number above 0", (value) => value > 0),
});

/** As a shell takes them, to run the same again. */
export const asVariables = (settings) =>
  Object.entries(settings)
    .map(([name, value]) => `BASKETFLOW_CHAOS_${name.toUpperCase()}=${value}`)
    .join(" ");
