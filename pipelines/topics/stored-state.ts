import type { Commit, Ports } from "../../infra/ports.js";
import { EDITION } from "../../schemas/options/job-settings.js";
import { readStored, type Stored } from "../../schemas/wire/stored.js";
import { groupOf, journalOf, topicsOf } from "./names.js";

/** The text of the first or last record in a topic's only partition, or null. */
async function readEdge(ports: Ports, topic: string, edge: "first" | "last"): Promise<string | null> {
  if (!(await ports.admin.exists(topic))) return null;
  const [{ start, end }] = await ports.admin.ranges(topic);
  const place = { topic, partition: 0, offset: edge === "first" ? start : Math.max(start, end - 1) };
  for await (const records of ports.reader.between(place, end, new AbortController().signal)) {
    if (records.length > 0) return records[0].value?.toString() ?? "";
  }
  return null;
}

/** The first record counts, so that processes that start a job at once agree on its settings. */
export async function readJobSettings(ports: Ports, job: string): Promise<Stored<"jobSettings"> | null> {
  const json = await readEdge(ports, topicsOf(job).settings, "first");
  return json === null ? null : readStored("jobSettings", json, `the settings of job "${job}"`);
}

export async function readReplayMark(ports: Ports, topic: string): Promise<Stored<"replayMark"> | null> {
  // A job on a topic that others fill may have been given no right to a journal.
  if (!(await ports.admin.isVisible(journalOf(topic)))) return null;
  const json = await readEdge(ports, journalOf(topic), "last");
  return json === null ? null : readStored("replayMark", json, `topic "${journalOf(topic)}"`);
}

export function workerCommitOf(job: string, commit: Commit | null): Stored<"workerCommit"> | null {
  const where = `the offsets of group "${groupOf(job, "worker")}"`;
  return commit && readStored("workerCommit", commit.metadata, where, EDITION);
}

export function ingestCommitOf(job: string, commit: Commit | null): Stored<"ingestCommit"> | null {
  const where = `the offsets of group "${groupOf(job, "ingester")}"`;
  return commit && readStored("ingestCommit", commit.metadata, where);
}

export function reconcilerCommitOf(job: string, commit: Commit | null): Stored<"reconcilerCommit"> | null {
  const where = `the offsets of group "${groupOf(job, "reconciler")}"`;
  return commit && readStored("reconcilerCommit", commit.metadata, where);
}

export async function readWorkerCommits(
  { admin }: Ports,
  job: string,
  topic: string,
): Promise<(Stored<"workerCommit"> | null)[]> {
  return (await admin.commits(groupOf(job, "worker"), topic)).map((commit) => workerCommitOf(job, commit));
}

export async function readReconcilerCommit(
  { admin }: Ports,
  job: string,
): Promise<Stored<"reconcilerCommit"> | null> {
  const [commit] = await admin.commits(groupOf(job, "reconciler"), topicsOf(job).candidates);
  return reconcilerCommitOf(job, commit);
}
