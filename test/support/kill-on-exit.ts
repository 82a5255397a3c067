import { spawn } from "node:child_process";
import type { JavaProcess } from "../../infra/stack/java-process.js";

const WATCH = 'read -r _; ps -ww -o args= -p "$0" | grep -q "basketflow.token=$1" && kill -9 "$0"';

/**
 * Servers are detached, so an interrupted test run would leave them running. A small shell waits for this
 * process's end of a pipe to close, however that comes about. Call the result once the server has stopped.
 */
export function killOnExit({ pid, token }: JavaProcess) {
  const watcher = spawn("sh", ["-c", WATCH, String(pid), token], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  watcher.unref();
  return () => void watcher.stdin.end();
}
