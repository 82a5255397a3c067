import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { packageFile } from "../schemas/package-file.js";

export const CACHE = resolve(process.env.BASKETFLOW_BENCH_CACHE ?? packageFile(".cache/bench"));

/** The path of a file or folder that is made once. Only one that was finished is kept. */
export async function cached(name: string, make: (path: string) => unknown): Promise<string> {
  const [path, unfinished] = [join(CACHE, name), join(CACHE, `unfinished-${name}`)];
  if (existsSync(path)) return path;
  console.error(`Preparing ${path}`);
  mkdirSync(CACHE, { recursive: true });
  rmSync(unfinished, { recursive: true, force: true });
  await make(unfinished);
  renameSync(unfinished, path);
  return path;
}

export function runVisibly(command: string, ...args: readonly string[]): void {
  execFileSync(command, args, { stdio: ["ignore", 2, 2] });
}
