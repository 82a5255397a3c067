import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import lockfile from "proper-lockfile";
import { BasketflowError } from "../../schemas/errors.js";

const POLL_MS = 200;
const PATIENCE_MS = 20 * 60_000;

/** Runs `work` while no other process holds `folder`, making it if need be. A dead holder's lock lapses. */
export async function withLock<T>(folder: string, variable: string, work: () => Promise<T>): Promise<T> {
  const unusable = (error: NodeJS.ErrnoException): never => {
    throw new BasketflowError(
      "STACK_FAILED",
      `Cannot use ${folder} (${error.code}): set ${variable} to a folder that you can write to.`,
    );
  };
  await mkdir(folder, { recursive: true }).catch(unusable);
  const options = {
    lockfilePath: join(folder, "lock"),
    stale: 20_000,
    update: 2000,
    onCompromised: (): void => {},
  };
  // The library's own retries would also wait out a folder that cannot be written.
  const release = await lockfile.lock(folder, options).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ELOCKED") return unusable(error);
    const retries = { retries: PATIENCE_MS / POLL_MS, factor: 1, minTimeout: POLL_MS };
    return lockfile.lock(folder, { ...options, retries }).catch(() => {
      throw new BasketflowError(
        "STACK_FAILED",
        `Another basketflow is still busy in ${folder}: stop it, then run this again.`,
      );
    });
  });
  try {
    return await work();
  } finally {
    // Releasing fails only for a lock that lapsed, which is no longer ours to remove.
    await release().catch(() => {});
  }
}
