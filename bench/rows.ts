import type { Standing } from "./measure.js";

export interface Row {
  readonly work: string;
  readonly ours: string;
  readonly peer: string;
  readonly result: string;
  readonly goal: string;
}

/** Yields its rows of the table as they are measured. */
export type Suite = (rounds: number) => AsyncGenerator<Row>;

export type Verdict = Pick<Row, "result" | "goal">;

export const HEADER = "| work | basketflow | peer | result | goal |\n| --- | --- | --- | --- | --- |";

export function formatRow({ work, ours, peer, result, goal }: Row): string {
  return `| ${[work, ours, peer, result, goal].join(" | ")} |`;
}

export function figure(value: number): string {
  return value.toLocaleString(
    "en-US",
    value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}

export function cost({ seconds, peakMiB }: Standing): string {
  return `${figure(seconds)} s, ${figure(Math.round(peakMiB))} MiB`;
}

export function goal(wanted: string, isMet: boolean): string {
  return `${wanted}: ${isMet ? "met" : "**missed**"}`;
}

export function atMost(ratio: number, most: number, of: string = "the time"): Verdict {
  return { result: `${figure(ratio)} × ${of}`, goal: goal(`at most ${most}`, ratio <= most) };
}

export function faster(ratio: number, least: number): Verdict {
  return { result: `${figure(1 / ratio)} × as fast`, goal: goal(`at least ${least}`, 1 / ratio >= least) };
}
