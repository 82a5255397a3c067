import { nameOf, type SweepRun } from "../../pipelines/tools/sweep/types.js";
import { itemsetTotal } from "./layout.js";

/** One threshold, or one share of the input, with the run of each algorithm. */
export interface SweepPoint {
  readonly minCount: number;
  readonly support: number;
  readonly share: number;
  readonly baskets: number;
  /** From an exact run if there is one, or null if every run failed. */
  readonly bySize: readonly bigint[] | null;
  readonly runs: readonly SweepRun[];
}

export interface SweepSummary {
  /** In the order of each point's runs. */
  readonly algorithms: readonly string[];
  readonly thresholds: readonly SweepPoint[];
  readonly shares: readonly SweepPoint[];
}

export function summarizeSweep(runs: readonly SweepRun[]): SweepSummary {
  const algorithms = [...new Set(runs.map(nameOf))];
  const points: SweepPoint[] = [];
  for (let start = 0; start < runs.length; start += algorithms.length) {
    const own = runs.slice(start, start + algorithms.length);
    const outcomes = own.flatMap(({ outcome }) => outcome ?? []);
    const bySize = (outcomes.find(({ approximate }) => !approximate) ?? outcomes[0])?.bySize ?? null;
    const { minCount, share, baskets } = own[0];
    points.push({ minCount, support: minCount / baskets, share, baskets, bySize, runs: own });
  }
  return {
    algorithms,
    thresholds: points.filter((point) => point.runs[0].series === "threshold"),
    shares: points.filter((point) => point.runs[0].series === "share"),
  };
}

export interface SizeClass {
  readonly title: string;
  amountIn(bySize: readonly bigint[]): bigint;
}

/** One class for each size that occurs, up to `most` classes, of which the last takes all larger sizes. */
export function sizeClasses(points: readonly SweepPoint[], most: number): SizeClass[] {
  const largest = Math.max(1, ...points.map(({ bySize }) => bySize?.length ?? 0));
  return Array.from({ length: Math.min(largest, most) }, (_, index) => {
    const isOpen = index === most - 1 && largest > most;
    return {
      title: `Size ${index + 1}${isOpen ? "+" : ""}`,
      amountIn: (bySize: readonly bigint[]): bigint =>
        itemsetTotal({ bySize: bySize.slice(index, isOpen ? undefined : index + 1) }),
    };
  });
}

export function isApproximate(runs: readonly SweepRun[]): boolean {
  return runs.some(({ outcome }) => outcome?.approximate);
}
