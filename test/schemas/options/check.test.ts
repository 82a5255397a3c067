import { describe, expect, it } from "vitest";
import { checkOptions, omit, withDefaults } from "../../../schemas/options/check.js";
import * as commands from "../../../schemas/options/commands.js";
import * as local from "../../../schemas/options/local.js";
import * as output from "../../../schemas/options/output.js";
import { CONFIDENCE } from "../../../schemas/options/rules.js";
import * as tools from "../../../schemas/options/tools.js";

const { RUN_OPTIONS } = commands;

describe("declared defaults", () => {
  // A sweep's lists are read one value at a time.
  const { SWEEP_LISTS, ...shapes } = { ...commands, ...local, ...output, ...tools, CONFIDENCE };

  it.each(Object.entries(shapes))("of %s pass their own checks", (_, shape) => {
    const entries = Object.entries(shape).filter(([, entry]) => entry.default !== undefined);
    const defaults = Object.fromEntries(entries.map(([name, entry]) => [name, entry.default]));
    expect(withDefaults(shape, {})).toEqual(checkOptions(shape, defaults));
  });

  it("fill in only what is absent, in the form that the code uses", () => {
    const checked = checkOptions(RUN_OPTIONS, { idleTimeout: "1m", role: undefined, seed: 0 });
    expect(withDefaults(RUN_OPTIONS, checked)).toMatchObject({
      role: "all",
      idleTimeout: 60_000,
      sessionTimeout: 10_000,
      seed: 0,
    });
    expect(checked).toEqual({ idleTimeout: 60_000, seed: 0 });
  });
});

describe("checkOptions", () => {
  it.each([
    [{ role: "boss" }, '--role must be one of all, worker, reconciler, not "boss"'],
    [{ exitAtEnd: null }, '--exit-at-end must be true or false, not "null"'],
    [{ rol: "all" }, 'unknown option "rol": the options are minSupport, minCount,'],
    [null, "options must be an object"],
  ])("refuses %j", (options, message) => {
    expect(() => checkOptions(RUN_OPTIONS, options)).toThrow(message);
  });
});

it("omits the options of a shape", () => {
  expect(omit({ rows: "3", top: 2 }, output.OUTPUT_OPTIONS)).toEqual({ top: 2 });
});
