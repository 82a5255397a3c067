import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { packageFile } from "../../schemas/package-file.js";

export const COMMAND = packageFile("dist/bundles/basketflow.cjs");

/** What a process has written so far. */
export function collectOutput(child) {
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  return output;
}

/** Starts the built command. It is killed when the test ends. A string of arguments is split at spaces. */
export function startCommand(args, { input = "", env = {}, cwd = undefined } = {}) {
  const list = typeof args === "string" ? args.split(" ") : args;
  const child = spawn(process.execPath, [COMMAND, ...list], { env: { ...process.env, ...env }, cwd });
  const output = collectOutput(child);
  child.stdin.on("error", () => {}).end(input);
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = new Promise((resolve) => child.on("close", (status) => resolve({ ...output, status })));
  return { child, output, ended };
}

/** Runs the built command to its end: `{ status, stdout, stderr }`. */
export const basketflow = (args, options?) => startCommand(args, options).ended;

export const jsonLines = (text) =>
  text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => JSON.parse(line));

/** A folder with these files, which is removed when the test ends. */
export function folderWith(files = {}, atEnd = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), "basketflow-test-"));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
