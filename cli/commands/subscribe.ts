import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import type { FoundJob } from "../../pipelines/subscribe.js";
import type { TrackedWindow } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { SUBSCRIBE_OWN } from "../../schemas/options/commands.js";
import type { Given } from "../../schemas/options/option.js";
import { SUBSCRIBE_OUTPUT } from "../../schemas/options/output.js";
import type { SubscribeOptions } from "../../schemas/options/types.js";
import { addFlags, KAFKA, OUTPUT, withExamples } from "../flags.js";
import { untilInterrupted } from "../interruption.js";
import { sayEntry } from "../logging.js";
import { notice, warn } from "../notice.js";
import { refuseFimi } from "../output/fimi-layout.js";
import { counted, formatWindow } from "../output/format.js";
import { type OutputFlags, outputOf } from "../output/output-flags.js";
import {
  createChangePrinter,
  createItemsetPrinter,
  createRulePrinter,
  type PrinterOptions,
} from "../output/printers.js";
import { adviceOnNothing, sayChosenThreshold } from "../run-summary.js";

type Flags = SubscribeOptions & OutputFlags & Given<typeof SUBSCRIBE_OUTPUT>;

type Show = (update: TrackedWindow) => Promise<void>;

const A_DAY_MS = 86_400_000;

export function addSubscribeCommand(program: Command): void {
  const command = program
    .command("subscribe")
    .description("print a job's windows as they finish")
    .action(subscribe);
  const { job, from, ...filters } = SUBSCRIBE_OWN;
  const { exitAtEnd, ...views } = SUBSCRIBE_OUTPUT;
  addFlags(command, { options: { job, from, ...views, ...filters, exitAtEnd } }, OUTPUT, KAFKA);
  withExamples(command, "subscribe --job casts", 'subscribe --job decades --changes --item "Buster Keaton"');
}

async function subscribe(flags: Flags): Promise<void> {
  const { output, rows, changes, rules, exitAtEnd, ...options } = flags;
  if (changes && rules) throw new BasketflowError("BAD_OPTION", "give --changes or --rules, not both");
  if (flags.toTopic !== undefined && (changes || rules))
    throw new BasketflowError(
      "BAD_OPTION",
      "--to-topic keeps a window's itemsets: leave out --changes and --rules",
    );
  const printing = outputOf(flags, !changes && !rules && !flags.early);
  await untilInterrupted(async (signal) => {
    const { followJob } = await import("../../pipelines/subscribe.js");
    let show: Show;
    const onJob = (job: FoundJob): void => {
      const rowsOfJob = rows === undefined && job.settings.mining.top < Infinity ? Infinity : printing.rows;
      show = showWindows(job, flags, {
        ...printing,
        rows: rowsOfJob,
        clock: job.clock,
        timeZone: job.timeZone,
      });
    };
    let [windows, itemsets] = [0, 0];
    await followJob(
      { ...options, signal, onLog: sayEntry },
      { onJob, take: (update) => show(update) },
    ).forEach((update) => {
      windows++;
      itemsets += update.itemsets.length;
    });
    if (windows === 0) notice("The job's input ended with no basket in any window.");
    else if (itemsets === 0 && flags.item)
      notice(
        `No itemset held "${flags.item.join('" and "')}": give an id, or a name as the results spell it.`,
      );
    if (exitAtEnd) return;
    notice("The job's input has ended, so no more windows will come. Press Ctrl-C, or give --exit-at-end.");
    while (!signal.aborted) await sleep(A_DAY_MS, null, { signal }).catch(() => {});
  });
}

function showWindows({ settings }: FoundJob, flags: Flags, printing: PrinterOptions): Show {
  if (flags.rules && settings.rules === null) {
    throw new BasketflowError(
      "BAD_OPTION",
      `Job "${flags.job}" finds no rules: run another with --min-confidence.`,
    );
  }
  if (printing.output === "fimi" && settings.window.kind !== "all") refuseFimi();
  const print = printerFor(flags, printing);
  const choosesThreshold = settings.mining.threshold === null && settings.mining.top === Infinity;
  return async (update) => {
    const where = update.window === null ? "" : `${formatWindow(update.window, printing)}: `;
    if (update.failure !== null) warn(`${where}the window failed. ${update.failure}`);
    else if (choosesThreshold && update.final !== false) sayChosenThreshold(update, printing);
    if (flags.toTopic === undefined || flags.output !== undefined) await print(update);
    else if (update.failure === null && update.final !== false)
      notice(`${where}${counted(update.itemsets.length, "itemset")} in topic "${flags.toTopic}".`);
    if (update.failure === null && update.final !== false && update.itemsets.length === 0 && !flags.item)
      notice(where + adviceOnNothing(update, { with: settings.mining.with }));
  };
}

function printerFor({ changes, rules }: Flags, printing: PrinterOptions): Show {
  if (!changes) return (rules ? createRulePrinter : createItemsetPrinter)(printing).print;
  const printer = createChangePrinter(printing);
  return (update) => printer.print(update, update.changes());
}
