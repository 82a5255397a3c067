import { Command } from "commander";
import { describe, expect, it } from "vitest";
import { addFlags } from "../../cli/flags.js";
import { outputOf } from "../../cli/output/output-flags.js";
import { createProgram } from "../../cli/program.js";
import { checkOptions } from "../../schemas/options/check.js";
import {
  REPLAY_OPTIONS,
  RUN_OPTIONS,
  STATUS_OPTIONS,
  SUBSCRIBE_OPTIONS,
} from "../../schemas/options/commands.js";
import { MINE_OPTIONS, PREDICT_OWN } from "../../schemas/options/local.js";
import { flagOf, option } from "../../schemas/options/option.js";
import { settingsOf } from "../../schemas/options/settings.js";
import { GENERATE_OPTIONS, SWEEP_LISTS, SWEEP_OPTIONS } from "../../schemas/options/tools.js";
import * as is from "../../schemas/options/values.js";
import { basketflow } from "../support/command.js";

const flagsOf = (name) => createProgram().commands.find((command) => command.name() === name).options;
const shownDefault = (command, name) =>
  /\(default: ([^,)]+)/.exec(flagsOf(command).find(({ long }) => long === flagOf(name)).description)[1];

describe("flags", () => {
  it("come from one entry each", () => {
    const options = {
      waitFor: option(is.milliseconds(), { argument: "<span>", help: "how long", default: "1h" }),
      name: option(is.itemNames(), { argument: "<item>", help: "which" }),
      onDone: is.callback(),
    };
    const command = addFlags(new Command(), { heading: "Mine:", options });
    expect(command.options.map(({ flags, description }) => [flags, description])).toEqual([
      ["--wait-for <span>", "how long (default: 1h)"],
      ["--name <item>", "which"],
    ]);
    expect(command.parse(["--name", "a", "--name", "b"], { from: "user" }).opts()).toEqual({
      name: ["a", "b"],
    });
  });

  // program.test.ts holds every flag against the manual, so this puts every declared option there too.
  it.each([
    ["predict", { ...MINE_OPTIONS, ...PREDICT_OWN }, []],
    ["sweep", { ...SWEEP_OPTIONS, ...SWEEP_LISTS }, []],
    ["generate", GENERATE_OPTIONS, []],
    ["replay", REPLAY_OPTIONS, []],
    ["run", RUN_OPTIONS, ["seed"]],
    ["subscribe", SUBSCRIBE_OPTIONS, []],
    ["status", STATUS_OPTIONS, []],
  ])("of %s cover its declared options", (command, shape, unused) => {
    const offered = flagsOf(command).map((flag) => flag.attributeName());
    const missing = Object.keys(shape).filter(
      (name) => shape[name].help !== undefined && !offered.includes(name),
    );
    expect(missing).toEqual(unused);
  });
});

describe("the default that the help shows", () => {
  it.each(["kind", "window", "plan", "miner", "memory", "maxItemsets", "seed", "sort"])(
    "is the one used for %s",
    (name) => {
      const settingsWith = (options) =>
        settingsOf(checkOptions(MINE_OPTIONS, { minConfidence: 1, ...options }), "rules");
      expect(settingsWith({})).toEqual(settingsWith({ [name]: shownDefault("rules", name) }));
    },
  );

  it("is the one used for the output", () => {
    expect(outputOf({})).toEqual({
      output: shownDefault("mine", "output"),
      rows: Number(shownDefault("mine", "rows")),
    });
  });

  it("is the confidence that rules uses", async () => {
    const { stderr } = await basketflow("rules - --min-count 1", { input: "a b\n" });
    expect(stderr).toContain(`a confidence of at least ${shownDefault("rules", "minConfidence")}.`);
  });
});
