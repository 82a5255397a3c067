import { createInterface } from "node:readline";
import type { Command } from "commander";
import { safeJson, safeText } from "../../schemas/data/safe-text.js";
import type { JobEntry, JobParts } from "../../schemas/data/status.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions, withDefaults } from "../../schemas/options/check.js";
import type { Given } from "../../schemas/options/option.js";
import { STATUS_OUTPUT } from "../../schemas/options/output.js";
import type { KafkaOptions } from "../../schemas/options/types.js";
import { addFlags, KAFKA, withExamples } from "../flags.js";
import { sayEntry } from "../logging.js";
import { notice } from "../notice.js";
import { counted } from "../output/format.js";
import { writeLines } from "../output/write-lines.js";

export function addJobsCommand(program: Command): void {
  const jobs = program.command("jobs").description("list the cluster's jobs, or delete one");
  const lister = jobs.command("list").description("show each job's topic, window and state").action(list);
  withExamples(addFlags(lister, { options: STATUS_OUTPUT }, KAFKA), "jobs list");
  const deleter = jobs
    .command("delete")
    .description("delete a stopped job's topics and consumer groups, and never its input")
    .argument("<job>", "the job's name")
    .option("--yes", "do not ask")
    .action(remove);
  withExamples(addFlags(deleter, KAFKA), "jobs delete casts");
  withExamples(jobs, "jobs list", "jobs delete casts");
}

async function list({
  output: given,
  ...options
}: KafkaOptions & Given<typeof STATUS_OUTPUT>): Promise<void> {
  const { output } = withDefaults(STATUS_OUTPUT, checkOptions(STATUS_OUTPUT, { output: given }));
  const jobs = await (await import("../../pipelines/api/jobs.js")).listJobs({ ...options, onLog: sayEntry });
  if (jobs.length === 0) notice("There is no job on this cluster.");
  if (output === "jsonl") return writeLines(jobs.map(safeJson));
  const [{ tableLines }, { PLAIN }] = await Promise.all([
    import("../output/table.js"),
    import("../output/terminal.js"),
  ]);
  const columns = (["job", "topic", "window", "state"] as const).map((field) => ({
    title: field[0].toUpperCase() + field.slice(1),
    text: true,
    cell: (entry: JobEntry) => safeText(entry[field]),
  }));
  await writeLines(tableLines(columns, jobs, PLAIN));
}

async function remove(job: string, { yes, ...options }: KafkaOptions & { yes?: boolean }): Promise<void> {
  async function confirm({ topics, groups }: JobParts): Promise<boolean> {
    await writeLines([
      ...topics.map((topic) => `topic ${topic}`),
      ...groups.map((group) => `group ${group}`),
    ]);
    return (
      yes === true ||
      /^y(es)?$/i.test(await ask(`Delete these, and with them every result of job "${job}"? [y/N] `))
    );
  }
  const gone = await (await import("../../pipelines/api/jobs.js")).deleteJob({
    ...options,
    job,
    confirm,
    onLog: sayEntry,
  });
  if (gone === null)
    throw new BasketflowError("BAD_OPTION", "nothing was deleted: answer yes, or give --yes");
  notice(`Deleted ${counted(gone.topics.length, "topic")} and ${counted(gone.groups.length, "group")}.`);
}

/** Empty if standard input ends first. */
async function ask(question: string): Promise<string> {
  process.stderr.write(question);
  const { value = "" } = await createInterface({ input: process.stdin })[Symbol.asyncIterator]().next();
  if (!process.stdin.isTTY) process.stderr.write("\n");
  return value.trim();
}
