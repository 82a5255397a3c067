import { option } from "./option.js";
import * as is from "./values.js";

// What the commands print, and how. The library prints nothing, so it has none of these.

const OUTPUTS = ["table", "jsonl", "csv", "fimi", "count"] as const;
export type Output = (typeof OUTPUTS)[number];

export const OUTPUT_OPTIONS = {
  output: option(is.oneOf(OUTPUTS), { argument: "<format>", help: OUTPUTS.join(", "), default: "table" }),
  rows: option(is.rowLimit(), {
    argument: "<n>",
    help: "rows in a window's table, or all",
    default: "20",
    defaultNote: ", or --top",
  }),
};

export const LOG_OPTIONS = {
  logLevel: option(is.oneOf(["debug", "info", "warn", "error"]), {
    argument: "<level>",
    help: "debug, info, warn or error",
    default: "info",
  }),
};

export const CHANGES_OUTPUT = {
  changes: option(is.flag(), { help: "show what was added, changed or removed since the window before" }),
};

export const SUBSCRIBE_OUTPUT = {
  ...CHANGES_OUTPUT,
  rules: option(is.flag(), { help: "show the rules of a job that runs with --min-confidence" }),
  exitAtEnd: option(is.flag(), { help: "exit once the job's input has ended" }),
};

export const STATUS_OUTPUT = {
  output: option(is.oneOf(["table", "jsonl"], "table or jsonl"), {
    argument: "<format>",
    help: "table or jsonl",
    default: "table",
  }),
};

export const SWEEP_OUTPUT = {
  output: option(OUTPUT_OPTIONS.output, { help: "table, jsonl or csv" }),
  charts: option(is.unchecked<string>(), { argument: "<folder>", help: "also draw three SVG charts there" }),
};

export const REPORT_OPTIONS = {
  out: option(is.unchecked<string>(), {
    argument: "<file>",
    help: "where to write it, or - for standard output",
    default: "basketflow-report.html",
    preset: true,
  }),
  job: option(is.unchecked<string>(), {
    argument: "<name>",
    help: "in place of an input: the windows that a job has finished",
  }),
  title: option(is.unchecked<string>(), {
    argument: "<text>",
    help: "",
    defaultNote: "the name of the input or job",
  }),
  rows: option(is.rowLimit(), {
    argument: "<n>",
    help: "most itemsets, and most rules, that the page holds, or all",
    default: "250000",
    preset: true,
  }),
  rules: option(is.flag(), {
    flag: "--no-rules",
    help: "leave the rules out",
    default: true,
    hidesDefault: true,
  }),
};
