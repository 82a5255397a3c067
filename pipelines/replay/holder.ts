import { readlinkSync } from "node:fs";
import { hostname } from "node:os";
import type { Claim } from "./mark-log.js";

type Holder = Pick<Claim, "host" | "pid" | "pidSpace">;

function pidSpace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid");
  } catch {
    return process.platform;
  }
}

export function thisProcess(): Holder {
  return { host: hostname(), pid: process.pid, pidSpace: pidSpace() };
}

/** Only a process of this machine can be known to have ended. */
export function hasEnded(holder: Holder): boolean {
  const here = thisProcess();
  if (holder.host !== here.host || holder.pidSpace !== here.pidSpace) return false;
  try {
    // Signal 0 is not sent: it only asks whether the process is there.
    return !process.kill(holder.pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
