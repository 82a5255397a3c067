import { safeText } from "../../schemas/data/safe-text.js";
import type { JobStatus, PartitionStatus } from "../../schemas/data/status.js";
import { flagOf } from "../../schemas/options/option.js";
import { counted, formatInteger, formatWindow } from "./format.js";
import { type Column, tableLines } from "./table.js";
import { PLAIN } from "./terminal.js";

/** A job's status for people: an overview, then a row for each partition. */
export function statusLines(status: JobStatus): string[] {
  return [...overview(status).map(safeText), "", ...partitionTable(status)];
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
        : formatWindow(lastWindow, { clock, timeZone: settings.timeZone as string | undefined }),
    ],
    ["Dead letters", formatInteger(deadLetters)],
    ...members.map(({ role, client, host, partitions }) => [
      role[0].toUpperCase() + role.slice(1),
      `${client} at ${host}${partitions.length === 0 ? ", standing by" : ""}`,
    ]),
    ...status.warnings.map(({ kind, message }) => [kind === "waiting" ? "Note" : "Warning", message]),
  ];
  return rows.map(([name, value]) => name.padEnd(14) + value);
}

function stateOf({ hasEnded, members, holdingBack, partitions, rowsLag = 0 }: JobStatus): string {
  if (hasEnded) return "ended: every window is published";
  const absent = (["worker", "reconciler"] as const).filter(
    (role) => !members.some((member) => member.role === role),
  );
  const lag = partitions.reduce((sum, partition) => sum + partition.lag, rowsLag);
  const held = `held back by partition${holdingBack.length > 1 ? "s" : ""} ${holdingBack.join(", ")}`;
  const state = absent.length > 0 ? `stopped: no ${absent.join(" and no ")} is running` : "running";
  return [state, `${counted(lag, "record")} to read`, ...(holdingBack.length > 0 ? [held] : [])].join("; ");
}

function partitionTable({ partitions, members, clock, holdingBack, rowsLag }: JobStatus): Iterable<string> {
  const reader = rowsLag === undefined ? "worker" : "ingester";
  const timeOf = ({ watermark, hasEnded }: PartitionStatus): string => {
    if (watermark === null) return hasEnded ? "end" : "none";
    return clock === "timestamp" ? new Date(watermark).toISOString() : String(watermark);
  };
  const workerOf = ({ partition }: PartitionStatus): string => {
    const owner = members.find(({ role, partitions: held }) => role === reader && held.includes(partition));
    const note = holdingBack.includes(partition) ? "  <- holds the next window back" : "";
    return safeText(owner?.client ?? "none") + note;
  };
  const columns: Column<PartitionStatus>[] = [
    { title: "Partition", cell: ({ partition }) => String(partition) },
    { title: "Lag", cell: ({ lag }) => formatInteger(lag) },
    { title: "Watermark", cell: timeOf },
    { title: reader === "worker" ? "Worker" : "Ingester", text: true, cell: workerOf },
  ];
  return tableLines(columns, partitions, PLAIN);
}
