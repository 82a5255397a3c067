import { nameOf, type SweepRun } from "../../pipelines/tools/sweep/types.js";
import { safeText } from "../../schemas/data/safe-text.js";
import { counted, formatDuration, formatInteger, formatPercent, formatShare } from "./format.js";
import { itemsetTotal } from "./layout.js";
import { isApproximate, type SweepPoint, type SweepSummary, sizeClasses } from "./sweep-summary.js";
import { type Column, tableLines } from "./table.js";
import type { Terminal } from "./terminal.js";
import { wrap } from "./text-width.js";

const SIZE_COLUMNS = 5;
const TIMES_ACROSS = 4;

const COUNT: Column<SweepPoint> = { title: "Count", cell: (point): string => formatInteger(point.minCount) };

const ITEMSETS: Column<SweepPoint> = {
  title: "Itemsets",
  cell: ({ bySize }): string => (bySize === null ? "too many" : formatInteger(itemsetTotal({ bySize }))),
};

export function* sweepTableLines(summary: SweepSummary, terminal: Terminal): Iterable<string> {
  const { algorithms, thresholds, shares } = summary;
  const times = algorithms.map(
    (name, index): Column<SweepPoint> => ({
      title: algorithms.length === 1 ? "Time" : name,
      cell: ({ runs }): string => timeOf(runs[index]),
    }),
  );

  function* timeTables(
    title: string,
    first: Column<SweepPoint>[],
    points: readonly SweepPoint[],
  ): Iterable<string> {
    yield* ["", terminal.bold(title)];
    for (let start = 0; start < times.length; start += TIMES_ACROSS) {
      yield "";
      yield* tableLines([...first, ...times.slice(start, start + TIMES_ACROSS)], points, terminal);
    }
  }

  yield* [terminal.bold(`Itemsets at each threshold · ${counted(thresholds[0].baskets, "basket")}`), ""];
  yield* tableLines(
    [...thresholdColumns(thresholds), ...(times.length === 1 ? times : [])],
    thresholds,
    terminal,
  );
  if (times.length > 1) yield* timeTables("Time at each threshold", [COUNT], thresholds);
  const share: Column<SweepPoint> = { title: "Share", cell: (point): string => formatShare(point.share) };
  const support = formatShare(shares[shares.length - 1].support);
  yield* timeTables(`Time for a share of the input · support ${support}`, [share, COUNT, ITEMSETS], shares);
  const notes = notesOn([...thresholds, ...shares]);
  if (notes.length > 0) yield "";
  for (const note of notes) yield* wrap(safeText(note), terminal.width).map(terminal.dim);
}

function thresholdColumns(points: readonly SweepPoint[]): Column<SweepPoint>[] {
  const smallest = points[points.length - 1].support;
  const sizes = sizeClasses(points, SIZE_COLUMNS).map(
    ({ title, amountIn }): Column<SweepPoint> => ({
      title,
      cell: ({ bySize }): string => (bySize === null ? "–" : formatInteger(amountIn(bySize))),
    }),
  );
  return [
    COUNT,
    { title: "Support", cell: ({ support }): string => formatPercent(support, smallest) },
    ITEMSETS,
    ...sizes,
  ];
}

function timeOf({ outcome }: SweepRun): string {
  if (outcome === null) return "–";
  return `${outcome.summary.fallback === null ? "" : "*"}${formatDuration(outcome.seconds * 1000)}`;
}

function notesOn(points: readonly SweepPoint[]): string[] {
  const runs = points.flatMap((point) => point.runs);
  const notes = new Set(runs.flatMap(({ failure }) => failure ?? []));
  const gaveWay = new Set(runs.filter(({ outcome }) => outcome?.summary.fallback).map(nameOf));
  if (gaveWay.size > 0) notes.add(`* Another exact plan took over from ${[...gaveWay].join(", ")}.`);
  if (isApproximate(runs)) notes.add("The sample plan is approximate, and its answers were not compared.");
  const compared = points.filter(
    (point) => point.runs.filter(({ outcome }) => outcome?.approximate === false).length > 1,
  );
  if (compared.length > 0)
    notes.add(
      `The exact algorithms agree on every itemset and count, in ${counted(compared.length, "comparison")}.`,
    );
  return [...notes];
}
