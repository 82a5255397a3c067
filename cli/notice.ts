import { safeText } from "../schemas/data/safe-text.js";

/** One line for the person at the terminal, kept apart from the results. */
export function notice(line: string): void {
  process.stderr.write(`${safeText(line)}\n`);
}

export function warn(line: string): void {
  notice(`warning: ${line}`);
}
