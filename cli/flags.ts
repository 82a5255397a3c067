import { type Command, Option as Flag } from "commander";
import { KAFKA_OPTIONS, METRICS_OPTIONS } from "../schemas/options/connection.js";
import { INPUT_OPTIONS, READ_OPTIONS } from "../schemas/options/input.js";
import { MINING_OPTIONS, PARTITIONS_OPTION } from "../schemas/options/mining.js";
import { type Declaration, flagOf, type Shape } from "../schemas/options/option.js";
import { LOG_OPTIONS, OUTPUT_OPTIONS } from "../schemas/options/output.js";
import { RULE_OPTIONS } from "../schemas/options/rules.js";

/** Flags under one heading of `--help`. A command's own flags come first, and have no heading. */
export interface Section {
  readonly heading?: string;
  readonly options: Shape;
}

// The help shows --seed and --time-zone with the input, and --partitions and --threads next to the plan that uses them.
const { seed, timeZone, memory, planSample, maxItemsets, ...query } = MINING_OPTIONS;
const { threads } = READ_OPTIONS;

export const INPUT: Section = { heading: "Input:", options: INPUT_OPTIONS };
export const MINING: Section = {
  heading: "Mining:",
  options: { ...query, ...PARTITIONS_OPTION, threads, memory, planSample, maxItemsets },
};
export const RULES: Section = { heading: "Rules:", options: RULE_OPTIONS };
export const KAFKA: Section = { heading: "Kafka:", options: KAFKA_OPTIONS };
export const MONITORING: Section = {
  heading: "Monitoring:",
  options: { ...METRICS_OPTIONS, ...LOG_OPTIONS },
};
export const OUTPUT: Section = { heading: "Output:", options: OUTPUT_OPTIONS };

/** The rules' section, with a command's own default for `--min-confidence`. */
export function rulesWith(minConfidence: Shape[string]): Section {
  return { ...RULES, options: { ...RULE_OPTIONS, minConfidence } };
}

/** Values stay as they were typed: the pipelines check them, for the library and the command line alike. */
export function addFlags(command: Command, ...sections: Section[]): Command {
  for (const { heading, options } of sections) {
    if (heading !== undefined) command.optionsGroup(heading);
    for (const [name, entry] of Object.entries(options)) {
      if (entry.help !== undefined) command.addOption(flagFor(name, entry));
    }
  }
  return command;
}

function flagFor(name: string, entry: Shape[string]): Flag {
  const usage = `${entry.flag ?? flagOf(name)} ${entry.argument ?? ""}`.trim();
  const flag = new Flag(usage, helpOf(entry)).makeOptionMandatory(entry.required === true);
  if (entry.repeats) flag.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
  return entry.preset ? flag.default(entry.default) : flag;
}

function helpOf(entry: Declaration<unknown>): string {
  const shown = entry.preset || entry.hidesDefault ? "" : `${entry.default ?? ""}${entry.defaultNote ?? ""}`;
  return `${entry.help}${shown && ` (default: ${shown})`}`.trim();
}

export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  basketflow ${example}`);
  return command.addHelpText("after", `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.join("\n")}`);
}
