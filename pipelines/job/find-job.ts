import type { Ports } from "../../infra/ports.js";
import type { Timing } from "../../schemas/data/time.js";
import { clockImpliedBy } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import { type JobSettings, settingsOfJob } from "../../schemas/options/job-settings.js";
import type { Stored } from "../../schemas/wire/stored.js";
import { readJobSettings, readReplayMark } from "../topics/stored-state.js";
import { lookAgain } from "./waiting.js";

export interface FoundJob extends Timing {
  readonly stored: Stored<"jobSettings">;
  readonly settings: JobSettings;
}

/** An existing job, for those who only look at it. */
export async function findJob(
  ports: Ports,
  job: string,
  patienceMs: number,
  signal: AbortSignal,
): Promise<FoundJob> {
  const onWait = (): void => ports.log.info(`Waiting for job "${job}" to start.`);
  const stored = await lookAgain(ports.clock, () => readJobSettings(ports, job), {
    patienceMs,
    signal,
    onWait,
  });
  if (stored === null) {
    throw new BasketflowError(
      "UNKNOWN_JOB",
      `There is no job "${job}" on this cluster: check --job, or start it with \`basketflow run\`.`,
    );
  }
  const settings = settingsOfJob(stored);
  const mark = stored.clock === null ? await readReplayMark(ports, stored.topic) : null;
  const clock = mark?.shared ? null : (stored.clock ?? mark?.clock);
  return {
    stored,
    settings,
    clock: clock ?? clockImpliedBy(settings.window),
    timeZone: settings.options.timeZone,
  };
}

export function assertSameEncoding({ codecs }: Ports, usesRegistry: boolean, what: string): void {
  if (usesRegistry === codecs.usesRegistry) return;
  throw new BasketflowError(
    "SETTINGS_DIFFER",
    usesRegistry
      ? `${what} uses a schema registry: name it with --registry.`
      : `${what} uses no schema registry: give --registry none.`,
  );
}
