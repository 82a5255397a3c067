import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Where the stack keeps its state, logs, topics and schemas. */
export function homeFolder(given?: string): string {
  return resolve(given || process.env.BASKETFLOW_HOME || join(homedir(), ".basketflow"));
}

/** Where downloads are kept. Every stack on the machine shares them. */
export function cacheFolder(given?: string): string {
  const userCache =
    process.env.XDG_CACHE_HOME ||
    join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return resolve(given || process.env.BASKETFLOW_CACHE || join(userCache, "basketflow"));
}
