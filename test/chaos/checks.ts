import { expect } from "vitest";

/** Shows the first line that differs, where a diff of megabytes would take minutes. */
export function expectSameLines(actual, expected) {
  const [got, wanted] = [actual.stdout.split("\n"), expected.stdout.split("\n")];
  const first = wanted.findIndex((line, index) => line !== got[index]);
  expect(wanted.length).toBeGreaterThan(100);
  expect([got[first], got.length]).toEqual([wanted[first], wanted.length]);
}

const linesOf = ({ stdout }) => stdout.trimEnd().split("\n");
const endIn = (line) => JSON.parse(line).window?.end;

/** The undisturbed lines from the first window that a later subscriber got, which must be among the last few. */
export function keptOf(undisturbed, afterwards, keep, hasEveryWindow) {
  const first = endIn(linesOf(afterwards)[0]);
  const lines = linesOf(undisturbed).filter((line) => endIn(line) >= first);
  const windows = new Set(lines.map(endIn)).size;
  // The last windows, which are nearly empty, have no line.
  expect(windows).toBeGreaterThanOrEqual(hasEveryWindow ? keep - 5 : 1);
  expect(windows).toBeLessThanOrEqual(2 * keep);
  return { stdout: `${lines.join("\n")}\n` };
}

/** The final lines are as ever. The others come before them, and a window only gains baskets. */
export function expectEarlyLines(early, undisturbed) {
  const finals = linesOf(early).filter((line) => line.endsWith(',"final":true}'));
  expectSameLines({ stdout: `${finals.join("\n").replaceAll(',"final":true', "")}\n` }, undisturbed);
  const reached = new Map();
  const backwards = linesOf(early).filter((line) => {
    const { window, count, support, final } = JSON.parse(line);
    const [before, now] = [reached.get(window?.end) ?? 0, final ? Infinity : Math.round(count / support)];
    reached.set(window?.end, now);
    return now < before;
  });
  expect([backwards, linesOf(early).length > finals.length]).toEqual([[], true]);
}

export async function expectDeadLetters(job, garbage, lateBaskets) {
  const letters = await job.decoded(job.topics.deadLetters, "dead-letter");
  // A late row of a user's topic has only its origin.
  for (const partition of new Set(letters.filter(({ key }) => key === null).map((one) => one.partition))) {
    const keys = new Map((await job.records(job.topic, partition)).map(({ offset, key }) => [offset, key]));
    for (const letter of letters) if (letter.partition === partition) letter.key ??= keys.get(letter.offset);
  }
  const keysOf = (wanted) =>
    new Set(letters.filter(({ reason }) => reason === wanted).map(({ key }) => String(key)));
  expect(keysOf("late")).toEqual(new Set(lateBaskets));
  // A new reconciler passes over the answers from before it began, and so over any garbage among them.
  const unread = garbage.filter(({ topic }) => topic === job.topics.counts).map(({ key }) => key);
  expect(new Set([...keysOf("undecodable"), ...unread])).toEqual(new Set(garbage.map(({ key }) => key)));
}

/** Compaction keeps the last record of a key, so one that is written again must have the same bytes. */
export async function expectRepeatsAlike(job) {
  const first = new Map();
  const differing = (await job.records(job.topics.results)).filter(({ key, value }) => {
    // A registry that was emptied gives a later process another id for the same schema.
    const body = value.subarray(value[0] === 0 ? 5 : 0);
    if (!first.has(String(key))) first.set(String(key), body);
    return !first.get(String(key)).equals(body);
  });
  expect(differing.map(({ key }) => String(key))).toEqual([]);
}

export async function expectSomeFallbacks(job) {
  const totals = (await job.decoded(job.topics.results, "result")).flatMap((record) => record.totals ?? []);
  expect(new Set(totals.map(({ summary }) => summary.plan))).toEqual(new Set(["son", "single"]));
}
