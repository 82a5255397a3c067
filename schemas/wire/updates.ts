import { END_KEY, type ResultRecord, windowKey } from "./records.js";

// These mirror avro/update.avsc, which explains each field.

export const UPDATE_VERSION = 2;

export interface NewRow {
  readonly items: readonly string[];
  readonly labels: readonly string[];
  readonly antecedent: number;
}

export interface Edit {
  readonly from: number;
  readonly length: number;
  readonly counts: readonly number[];
  readonly row: NewRow | null;
}

export interface UpdateRecord extends Pick<ResultRecord, "version" | "window" | "previous" | "totals"> {
  readonly kind: "WHOLE" | "CHANGES" | "WINDOW" | "END";
  readonly part: number;
  readonly parts: number;
  readonly itemsets: readonly Edit[];
  readonly rules: readonly Edit[];
}

/** A record of a results topic, in either version. */
export type PublishedRecord = ResultRecord | UpdateRecord;

/** A window's two forms have keys of their own, as a reconciler that takes over may write the other one. */
export function updateKey({ kind, window, part, parts }: UpdateRecord): string {
  if (kind === "END") return END_KEY;
  return kind === "WINDOW"
    ? windowKey(window)
    : `${windowKey(window)}/${kind.toLowerCase()}/${part}/${parts}`;
}
