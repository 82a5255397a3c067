import { isLoss, messageOf } from "../../schemas/errors.js";
import { ResultsIndex } from "../topics/results-index.js";
import { ResultsReader } from "../topics/results-reader.js";
import type { Job } from "./job.js";
import { repeat } from "./waiting.js";

/** A live subscriber has at least this long to read a window before it goes. */
const TURN_MS = 3000;

/**
 * Gives a function that removes the windows that were too old when it was last called. It goes by the topic itself,
 * since a reconciler that was replaced may have written anywhere in it.
 */
function trimmer({ ports, settings, topics }: Job, keep: number, signal: AbortSignal): () => Promise<void> {
  const { admin, log } = ports;
  const reader = new ResultsReader(ports, topics.results, signal, settings.options);
  let [index, readUpTo, due, said] = [new ResultsIndex(), 0, 0, ""];

  async function catchUp(startBefore?: number): Promise<void> {
    const [{ start, end }] = await admin.ranges(topics.results);
    if (start > readUpTo) index = new ResultsIndex();
    try {
      await reader.addTo(index, Math.max(start, readUpTo), end);
      readUpTo = end;
    } catch (error) {
      // Another trimmer has removed what was being read. At the job's end there is no later turn to leave it to.
      if (!isLoss(error) || start === startBefore) throw error;
      await catchUp(start);
    }
  }

  async function turn(): Promise<void> {
    if (due > 0) await admin.purge(topics.results, [due]);
    due = 0;
    if ((await admin.ends(topics.results))[0] === readUpTo) return;
    await catchUp();
    const chain = index.chain();
    const oldest = chain.slice(0, Math.max(0, chain.length - keep + 1)).findLast(({ isWhole }) => isWhole);
    if (oldest === undefined) return;
    index.forgetUpTo(oldest.previous);
    due = index.offsetAfter(oldest.previous);
  }

  return () =>
    turn().catch((error) => {
      const message = `Topic "${topics.results}" could not be trimmed to --keep-windows: ${messageOf(error)}`;
      if (!signal.aborted && message !== said) log.warn(message);
      said = message;
    });
}

export async function keepTrimmingResults(job: Job, signal: AbortSignal): Promise<void> {
  const { keepWindows } = job.settings.options;
  if (keepWindows !== undefined)
    await repeat(job.ports.clock, TURN_MS, signal, trimmer(job, keepWindows, signal));
}

/** For a process that is about to exit at the job's end. */
export async function trimResults(job: Job, signal: AbortSignal): Promise<void> {
  const { keepWindows } = job.settings.options;
  if (keepWindows === undefined) return;
  const turn = trimmer(job, keepWindows, signal);
  await turn();
  await job.ports.clock.sleep(TURN_MS, signal);
  await turn();
}
