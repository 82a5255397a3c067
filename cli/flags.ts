import type { Command } from "commander";
import { CLOCKS, FORMATS } from "../schemas/data/input.js";
import { KINDS, MEASURES, MINERS, PLANS } from "../schemas/data/mining.js";
import { BasketflowError } from "../schemas/errors.js";
import { SASL_MECHANISMS } from "../schemas/options/connection.js";
import { DEFAULT_ROWS, OUTPUTS, type Output } from "./output/printers.js";

// Values stay as they were typed: the pipelines check them, for the library and the command line alike.

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  basketflow ${example}`);
  return command.addHelpText("after", `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.join("\n")}`);
}

export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup("Input:")
    .option("--format <format>", `${FORMATS.join(", ")} (default: detected)`)
    .option("--title-types <list>", "IMDb title types (default: movie)")
    .option("--categories <list>", "IMDb credits that are items (default: actor,actress)")
    .option("--years <range>", "IMDb start years, such as 1990-1999")
    .option("--genres <list>", "IMDb titles with any of these genres")
    .option("--professions <list>", "IMDb people with any of these primary professions")
    .option("--basket-column <name>", "a table's column of basket ids, by name or number")
    .option("--item-column <name>", "a table's column of item ids")
    .option("--label-column <name>", "a table's column of item names")
    .option("--text-column <name>", "the column whose words are items (default: text)")
    .option("--language <code>", "the tweets to keep, and the stop words to drop, or all (default: en)")
    .option("--separator <text>", "what separates cells or items; also tab or space (default: detected)")
    .option("--encoding <name>", "such as utf-8, utf-16le or windows-1252 (default: detected)")
    .option("--time <clock>", `what times a basket: ${CLOCKS.join(", ")} (default: position)`)
    .option("--time-column <name>", "the column that holds the time")
    .option("--date-order <order>", "dmy or mdy, for dates that could be either")
    .option("--limit <n>", "take only the first n baskets")
    .option("--sample <share>", "take a random share of the baskets")
    .option("--seed <n>", "for --sample and the sampling plans (default: 1)")
    .option("--skip-bad-rows", "count malformed rows and go on");
}

export function addMiningFlags(command: Command): Command {
  return command
    .optionsGroup("Mining:")
    .option("--min-support <share>", "least share of a window's baskets, such as 0.0005 or 0.05%")
    .option("--min-count <n>", "least number of baskets (with neither, one is chosen)")
    .option("--min-size <n>", "fewest items in an itemset")
    .option("--max-size <n>", "most items in an itemset")
    .option("--kind <kind>", `${KINDS.join(", ")} (default: all)`)
    .option("--top <k>", "only the k best results")
    .option("--with <item>", "only itemsets with this id or name; may be repeated", repeated)
    .option("--window <window>", "all, tumbling:SIZE, sliding:SIZE/STEP or cumulative:STEP (default: all)")
    .option("--plan <plan>", `${PLANS.join(", ")} (default: auto)`)
    .option("--miner <miner>", `${MINERS.join(", ")} (default: auto)`)
    .option("--partitions <n>", "the parts that son, levelwise and pfp work in")
    .option("--threads <n>", "(default: one a core, up to 16)")
    .option("--memory <size>", "for pcy's buckets (default: 64M)")
    .option("--plan-sample <share>", "the share that toivonen and sample draw")
    .option("--max-itemsets <n>", "stop rather than list more in a window (default: 10000000)");
}

export function addRuleFlags(command: Command, defaultConfidence: string | null = null): Command {
  const confidence = defaultConfidence === null ? "also find rules" : `default: ${defaultConfidence}`;
  return command
    .optionsGroup("Rules:")
    .option("--min-confidence <share>", `least confidence (${confidence})`)
    .option("--max-consequent <n>", "most items on the right")
    .option("--consequent <item>", "the right side, by id or name; may be repeated", repeated)
    .option("--where <bound>", 'a bound on a measure, such as "lift>=2"; may be repeated', repeated)
    .option("--sort <measure>", `${MEASURES.join(", ")} (default: lift)`)
    .option("--drop-redundant", "drop a rule that one with less on its left matches");
}

export function addKafkaFlags(command: Command): Command {
  return command
    .optionsGroup("Kafka:")
    .option("--brokers <list>", "host:port,... (default: BASKETFLOW_BROKERS, or the local stack)")
    .option("--registry <url>", "a schema registry, or none (default: BASKETFLOW_REGISTRY)")
    .option("--tls", "connect over TLS")
    .option("--tls-ca <file>", "certificates to trust")
    .option("--tls-cert <file>", "the client's certificate")
    .option("--tls-key <file>", "the client's key")
    .option("--sasl-mechanism <name>", SASL_MECHANISMS.join(", "))
    .option("--sasl-username <name>", "the user to log in as")
    .option("--sasl-password-file <file>", "(default: BASKETFLOW_SASL_PASSWORD)")
    .option("--registry-ca <file>", "certificates to trust for the registry")
    .option("--registry-username <name>", "the registry's user")
    .option("--registry-password-file <file>", "(default: BASKETFLOW_REGISTRY_PASSWORD)")
    .option("--replication-factor <n>", "for the topics that are created (default: the broker's)");
}

export function addMetricsFlags(command: Command): Command {
  return command
    .optionsGroup("Monitoring:")
    .option("--metrics-port <port>", "serve /metrics, /healthz and /readyz")
    .option("--metrics-host <address>", "(default: 127.0.0.1)")
    .option("--log-level <level>", "debug, info, warn or error (default: info)");
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("--output <format>", `${OUTPUTS.join(", ")} (default: table)`)
    .option("--rows <n>", `rows in a window's table, or all (default: ${DEFAULT_ROWS}, or --top)`);
}

export interface OutputFlags {
  readonly output?: string;
  readonly rows?: string;
  readonly top?: unknown;
}

export function outputOf({ output = "table", rows, top }: OutputFlags): { output: Output; rows: number } {
  if (!OUTPUTS.includes(output as Output)) {
    throw new BasketflowError("BAD_OPTION", `--output must be one of ${OUTPUTS.join(", ")}, not "${output}"`);
  }
  if (rows !== undefined && !/^(all|0*[1-9]\d*)$/.test(rows)) {
    throw new BasketflowError(
      "BAD_OPTION",
      `--rows must be all or a whole number of at least 1, not "${rows}"`,
    );
  }
  const fallback = top === undefined ? DEFAULT_ROWS : Infinity;
  return { output: output as Output, rows: rows === "all" ? Infinity : Number(rows ?? fallback) };
}
