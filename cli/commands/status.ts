import type { Command } from "commander";
import type { JobStatus, PartitionStatus } from "../../schemas/data/status.js";
import { checkOptions, flagOf, withDefaults } from "../../schemas/options/check.js";
import { STATUS_OWN } from "../../schemas/options/commands.js";
import type { Given } from "../../schemas/options/option.js";
import { STATUS_OUTPUT } from "../../schemas/options/output.js";
import type { JobOptions } from "../../schemas/options/types.js";
import { addFlags, KAFKA, withExamples } from "../flags.js";
import { sayEntry } from "../logging.js";
import { counted, formatInteger, formatWindow } from "../output/format.js";
import { safeJson, safeText } from "../output/safe-text.js";
import { writeLines } from "../output/write-lines.js";

export function addStatusCommand(program: Command): void {
  const command = program
    .command("status")
    .description("show a job's settings, members and progress, and what is holding it back")
    .action(status);
  addFlags(command, { options: { ...STATUS_OWN, ...STATUS_OUTPUT } }, KAFKA);
  withExamples(command, "status --job casts");
}

async function status({
  output: given,
  ...options
}: JobOptions & Given<typeof STATUS_OUTPUT>): Promise<void> {
  const { output } = withDefaults(STATUS_OUTPUT, checkOptions(STATUS_OUTPUT, { output: given }));
  const pipeline = await import("../../pipelines/api/status.js");
  const job = await pipeline.status({ ...options, onLog: sayEntry });
  await writeLines(
    output === "jsonl" ? [safeJson(job)] : [...overview(job), "", ...partitionTable(job)].map(safeText),
  );
}

function overview(status: JobStatus): string[] {
  const { job, topic, settings, members, lastWindow, clock, deadLetters } = status;
  const flags = Object.entries(settings).flatMap(([name, value]) =>
    [value].flat().map((one) => (one === true ? flagOf(name) : `${flagOf(name)} ${one}`)),
  );
  const rows = [
    ["Job", `${job}, on topic ${topic}`],
    ["Settings", flags.join(" ")],
    ["State", stateOf(status)],
    [
      "Last window",
      lastWindow === null || lastWindow === "all"
        ? (lastWindow ?? "none yet")
        : formatWindow(lastWindow, clock),
    ],
    ["Dead letters", formatInteger(deadLetters)],
    ...members.map(({ role, client, host, partitions }) => [
      role === "worker" ? "Worker" : "Reconciler",
      `${client} at ${host}${partitions.length === 0 ? ", standing by" : ""}`,
    ]),
  ];
  return rows.map(([name, value]) => name.padEnd(14) + value);
}

function stateOf({ hasEnded, members, holdingBack, partitions }: JobStatus): string {
  if (hasEnded) return "ended: every window is published";
  const absent = (["worker", "reconciler"] as const).filter(
    (role) => !members.some((member) => member.role === role),
  );
  const lag = partitions.reduce((sum, partition) => sum + partition.lag, 0);
  const held = `held back by partition${holdingBack.length > 1 ? "s" : ""} ${holdingBack.join(", ")}`;
  const state = absent.length > 0 ? `stopped: no ${absent.join(" and no ")} is running` : "running";
  return [state, `${counted(lag, "record")} to read`, ...(holdingBack.length > 0 ? [held] : [])].join("; ");
}

function partitionTable({ partitions, members, clock, holdingBack }: JobStatus): string[] {
  const timeOf = ({ watermark, hasEnded }: PartitionStatus): string => {
    if (watermark === null) return hasEnded ? "end" : "none";
    return clock === "timestamp" ? new Date(watermark).toISOString() : String(watermark);
  };
  const rows = partitions.map((status) => {
    const owner = members.find(
      ({ role, partitions: held }) => role === "worker" && held.includes(status.partition),
    );
    const note = holdingBack.includes(status.partition) ? "  <- holds the next window back" : "";
    return [
      String(status.partition),
      formatInteger(status.lag),
      timeOf(status),
      (owner?.client ?? "none") + note,
    ];
  });
  const table = [["Partition", "Lag", "Watermark", "Worker"], ...rows];
  const widthOf = (column: number): number => Math.max(...table.map((row) => row[column].length));
  return table.map((row) =>
    row.map((cell, column) => (column < 3 ? cell.padStart(widthOf(column)) : cell)).join("  "),
  );
}
