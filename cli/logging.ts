import { safeText } from "../schemas/data/safe-text.js";
import { checkOptions, withDefaults } from "../schemas/options/check.js";
import type { Given } from "../schemas/options/option.js";
import { LOG_OPTIONS } from "../schemas/options/output.js";
import type { LogEntry } from "../schemas/options/types.js";
import { notice, warn } from "./notice.js";
import { terminalOf } from "./output/terminal.js";

export type LogFlags = Given<typeof LOG_OPTIONS>;

export type OnLog = (entry: LogEntry) => void;

/** For the commands that stay running: JSON lines, or plain ones on a terminal. */
export async function createLogger(logLevel?: string, beforeLine: () => void = () => {}): Promise<OnLog> {
  const { logLevel: level } = withDefaults(LOG_OPTIONS, checkOptions(LOG_OPTIONS, { logLevel }));
  const { pino } = await import("pino");
  const format = process.stderr.isTTY
    ? await prettyFormat()
    : (line: string): string => `${safeText(line.trimEnd())}\n`;
  const write = (line: string): void => {
    beforeLine();
    process.stderr.write(format(line));
  };
  const logger = pino({ level, formatters: { level: (label) => ({ level: label }) } }, { write });
  return (entry) => logger[entry.level](entry.fields, safeText(entry.message));
}

async function prettyFormat(): Promise<(line: string) => string> {
  const { default: pretty } = await import("pino-pretty");
  return pretty.prettyFactory({
    colorize: terminalOf(process.stderr).styled,
    hideObject: true,
    ignore: "pid,hostname",
    translateTime: "SYS:HH:MM:ss",
  });
}

/** For the commands that print results: only what a person needs to hear. */
export function sayEntry({ level, message }: LogEntry): void {
  if (level === "info") notice(message);
  else if (level !== "debug") warn(message);
}
