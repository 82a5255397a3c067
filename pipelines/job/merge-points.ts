import type { MergePoint } from "../../operators/messages.js";
import type { Stored } from "../../schemas/wire/stored.js";

type StoredPoint = NonNullable<Stored<"workerCommit">["merged"]>;

// A commit has room for 4 KiB, so each source is its offset in base 36, and then `@` and its watermark if that
// differs from the one before.

export function writeMergePoint({ offsets, watermarks, watermark, upTo, passed }: MergePoint): StoredPoint {
  const sources = offsets.map((offset, at) => {
    const isNew = watermarks[at] !== (watermarks[at - 1] ?? -Infinity);
    return offset.toString(36) + (isNew ? `@${watermarks[at].toString(36)}` : "");
  });
  return { sources: sources.join(" "), watermark, upTo, passed };
}

export function readMergePoint({ sources, ...rest }: StoredPoint): MergePoint {
  const [offsets, watermarks]: number[][] = [[], []];
  for (const [offset, time] of sources.split(" ").map((source) => source.split("@"))) {
    offsets.push(Number.parseInt(offset, 36));
    if (time === undefined) watermarks.push(watermarks.at(-1) ?? -Infinity);
    else watermarks.push(time.endsWith("Infinity") ? Number(time) : Number.parseInt(time, 36));
  }
  return { offsets, watermarks, ...rest };
}
