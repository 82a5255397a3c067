import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";
import { collectOutput } from "./command.js";

/** Runs a script in bash, and fails with its output at the first command that fails. */
export function shell(script, { cwd, env = {}, atEnd = onTestFinished }) {
  // npm hands its own settings to the scripts that it runs, and a user's shell would have none of them.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_(registry|cache))/.test(name),
  );
  const child = spawn("bash", ["-euo", "pipefail", "-c", script], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  const output = collectOutput(child);
  const endGroup = () => {
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {}
  };
  child.on("exit", endGroup);
  atEnd(() => void (child.exitCode === null && endGroup()));
  return new Promise((resolve, reject) =>
    child.on("close", (status) =>
      status === 0
        ? resolve(output.stdout)
        : reject(new Error(`${script}\n${output.stdout}\n${output.stderr}`)),
    ),
  );
}
