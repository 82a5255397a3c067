import { CommanderError } from "commander";
import { BasketflowError, exitStatusOf, messageOf } from "../schemas/errors.js";
import { notice } from "./notice.js";
import { createProgram } from "./program.js";

async function main(): Promise<number> {
  try {
    await createProgram().parseAsync();
    return 0;
  } catch (error) {
    // Commander has already said what was wrong.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    report(error);
    return exitStatusOf(error);
  }
}

function report(error: unknown): void {
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  const cure =
    error instanceof BasketflowError ? "" : " (unexpected: set BASKETFLOW_DEBUG=1 for a stack trace)";
  notice(`error: ${messageOf(error).replaceAll("\n", " ")}${cure}`);
  if (process.env.BASKETFLOW_DEBUG) console.error(error);
}

// Standard error may be a closed pipe too, and there is nowhere left to say so.
process.stderr.on("error", () => {});
// Results check their own writes. This is for help that is piped into head.
process.stdout.on("error", () => {});
// Exits at once, so that an open standard input or a retrying connection cannot hold a finished command.
void main().then((status) =>
  process.stdout.write("", () => process.stderr.write("", () => process.exit(status))),
);
