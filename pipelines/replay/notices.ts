import type { Stream } from "./open-stream.js";

export function sharedNotice({ topic, clock, end }: Stream, isInDoubt: boolean): string {
  const what = end
    ? "no watermark, and then ends the topic for them too, as --end asks."
    : "no watermark and no END: a job closes its windows by --grace, and a replay with --end, even of an empty input, ends the topic for everyone.";
  const times = clock === "position" ? " Its rows are timed by position: give --time if theirs are not." : "";
  const finding = isInDoubt
    ? "may hold other producers' rows, and this user lacks the right Read on it to tell"
    : "holds other producers' rows";
  return `Topic "${topic}" ${finding}, so this replay writes ${what}${times}`;
}

export function uncheckedNotice({ topic }: Stream): string {
  return `This user lacks the right Read on topic "${topic}", so the rows that are there are taken for the last replay's. If other producers write to it, stop, and grant that right.`;
}

export function repeatNotice({ topic }: Stream, baskets: number): string {
  return `This input begins with all that the last replay published (baskets: ${baskets}), so topic "${topic}" gets that twice: if that was not meant, replay to another --topic.`;
}
