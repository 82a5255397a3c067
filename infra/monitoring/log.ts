import type { LogEntry } from "../../schemas/options/types.js";

export type Log = Record<LogEntry["level"], (message: string, fields?: LogEntry["fields"]) => void>;

/** The library writes nothing itself: entries go to the caller's `onLog`, if there is one. */
export function createLog(onLog: ((entry: LogEntry) => void) | undefined): Log {
  const at =
    (level: LogEntry["level"]): Log["info"] =>
    (message, fields = {}) =>
      onLog?.({ level, message, fields });
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}
