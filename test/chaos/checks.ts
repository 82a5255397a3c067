import { expect } from "vitest";

/** Shows the first line that differs, where a diff of megabytes would take minutes. */
export function expectSameLines(actual, expected) {
  const [got, wanted] = [actual.stdout.split("\n"), expected.stdout.split("\n")];
  const first = wanted.findIndex((line, index) => line !== got[index]);
  expect(wanted.length).toBeGreaterThan(100);
  expect([got[first], got.length]).toEqual([wanted[first], wanted.length]);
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
