import type { Command } from "commander";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import type { MineOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, MINING, OUTPUT, rulesWith, withExamples } from "../flags.js";
import { prepareLocalRun } from "../mine-locally.js";
import { notice } from "../notice.js";
import { counted } from "../output/format.js";
import { ruleTotal } from "../output/layout.js";
import type { OutputFlags } from "../output/output-flags.js";
import { createRulePrinter } from "../output/printers.js";

export function addRulesCommand(program: Command): void {
  const command = program
    .command("rules")
    .description("find association rules, in one process")
    .argument("<input...>", "files, folders, or - for standard input")
    .action(rules);
  addFlags(command, INPUT, MINING, rulesWith(CONFIDENCE.rules), OUTPUT);
  withExamples(command, 'rules ./imdb --min-support 0.05% --min-confidence 0.8 --where "lift>=2"');
}

async function rules(input: string[], flags: MineOptions & OutputFlags): Promise<void> {
  const run = prepareLocalRun(flags, false);
  const printer = createRulePrinter(run.printing);
  const { mineWindows } = await import("../../pipelines/mine.js");
  const options = { minConfidence: CONFIDENCE.rules.default, ...run.options };
  let found = 0;
  await mineWindows(
    input,
    options,
    { ranked: "rules", countsRules: run.printing.output === "count" },
    (result) => {
      run.startWindow(result);
      found += ruleTotal(result);
      return printer.print(result);
    },
  ).forEach(() => {});
  run.finish();
  const spelling =
    (flags.consequent ?? flags.anyConsequent) === undefined
      ? ""
      : " Check how the items on the right are spelled.";
  const advice = found === 0 ? `${spelling} Try a lower threshold, a lower confidence or fewer filters.` : "";
  notice(`Found ${counted(found, "rule")} with a confidence of at least ${options.minConfidence}.${advice}`);
}
