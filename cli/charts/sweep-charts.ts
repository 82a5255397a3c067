import { counted, formatDuration, formatInteger, formatShare } from "../output/format.js";
import { itemsetTotal } from "../output/layout.js";
import { isApproximate, type SweepPoint, type SweepSummary, sizeClasses } from "../output/sweep-summary.js";
import { PALETTE } from "./palette.js";

export type ChartOption = Record<string, unknown>;

export const CHART_SIZE = { width: 880, height: 540 };

const SIZE_CLASSES = 6;
const TEXT = "#1b2030";
const MUTED = "#626b80";
const LINE = { lineStyle: { color: "#e5e8ef" } };
const PLOT = { left: 84, right: 36, top: 112, bottom: 76 };
const LEGEND = { margin: 24, lineHeight: 26, keyWidth: 37, letterWidth: 6.5 };
const SYMBOLS = ["circle", "rect", "triangle", "diamond"];

/** Each chart's file name and description. */
export function sweepCharts(summary: SweepSummary, subject: string): Map<string, ChartOption> {
  const { thresholds, shares } = summary;
  const isRough = isApproximate(thresholds.flatMap(({ runs }) => runs));
  const about = `${subject} · ${counted(thresholds[0].baskets, "basket")}${isRough ? " · the sample plan is approximate" : ""}`;
  const support = formatShare(shares[shares.length - 1].support);
  const shareAxis = { ...valueAxis("Share of the baskets", formatShare), nameGap: 36, max: 1 };
  return new Map([
    [
      "itemsets-by-size.svg",
      { ...frame("Itemsets by size at each threshold", about), ...sizeBars(thresholds) },
    ],
    [
      "time-by-threshold.svg",
      {
        ...frame("Time against threshold", about + fallbackNote(thresholds)),
        grid: plotBelowLegend(summary.algorithms),
        xAxis: thresholdAxis(thresholds),
        yAxis: {
          ...valueAxis("Time to mine (log scale)", formatTick),
          type: "log",
          minorSplitLine: { show: true },
        },
        series: timeLines(summary.algorithms, thresholds, (_, index) => index),
      },
    ],
    [
      "time-by-share.svg",
      {
        ...frame("Time against share of the input", `${about} · support ${support}${fallbackNote(shares)}`),
        grid: plotBelowLegend(summary.algorithms),
        xAxis: shareAxis,
        yAxis: valueAxis("Time to mine", formatTick),
        series: timeLines(summary.algorithms, shares, ({ share }) => share),
      },
    ],
  ]);
}

function frame(text: string, subtext: string): ChartOption {
  return {
    backgroundColor: "#ffffff",
    color: PALETTE,
    textStyle: { fontFamily: "Helvetica, Arial, sans-serif" },
    title: {
      text,
      subtext,
      left: 24,
      top: 16,
      textStyle: { color: TEXT },
      subtextStyle: { color: MUTED, fontSize: 13 },
    },
    legend: {
      left: LEGEND.margin,
      right: LEGEND.margin,
      top: 68,
      itemGap: 14,
      itemHeight: 10,
      itemWidth: 18,
      textStyle: { color: TEXT },
    },
  };
}

/** The library lets a legend of several lines run into the plot, so the plot makes room. */
function plotBelowLegend(names: readonly string[]): ChartOption {
  let [wraps, used] = [0, 0];
  for (const { length } of names) {
    const width = LEGEND.keyWidth + length * LEGEND.letterWidth;
    if (used + width > CHART_SIZE.width - 2 * LEGEND.margin) [wraps, used] = [wraps + 1, 0];
    used += width;
  }
  return { ...PLOT, top: PLOT.top + wraps * LEGEND.lineHeight };
}

function fallbackNote(points: readonly SweepPoint[]): string {
  const gaveWay = points.some(({ runs }) => runs.some(({ outcome }) => outcome?.summary.fallback));
  return gaveWay ? " · hollow marks: another exact plan took over" : "";
}

function formatTick(milliseconds: number): string {
  if (milliseconds >= 1000) return `${milliseconds / 1000} s`;
  return milliseconds > 0 ? `${Number(milliseconds.toPrecision(3))} ms` : "0";
}

function valueAxis(name: string, formatter: (value: number) => string): ChartOption {
  return {
    type: "value",
    name,
    nameLocation: "middle",
    nameGap: 62,
    nameTextStyle: { color: MUTED },
    axisLabel: { color: MUTED, formatter },
    axisLine: { show: false },
    axisTick: { show: false },
    splitLine: LINE,
  };
}

function thresholdAxis(points: readonly SweepPoint[]): ChartOption {
  return {
    type: "category",
    data: points.map(({ minCount, support }) => `${formatInteger(minCount)}\n${formatShare(support)}`),
    name: "Threshold, as a count and as support",
    nameLocation: "middle",
    nameGap: 50,
    nameTextStyle: { color: MUTED },
    axisLabel: { color: TEXT, lineHeight: 16 },
    axisLine: LINE,
  };
}

/** Totals grow too fast for a small bar to show its parts, so a strip below gives each bar's mix. */
function sizeBars(points: readonly SweepPoint[]): ChartOption {
  const totals = points.map(({ bySize }) => Number(itemsetTotal({ bySize: bySize ?? [] })));
  const bar = { type: "bar", barMaxWidth: 56 };
  const stacks = sizeClasses(points, SIZE_CLASSES).flatMap(({ title, amountIn }) => {
    const amounts = points.map(({ bySize }) => Number(amountIn(bySize ?? [])));
    const mix = amounts.map((amount, index) => amount / (totals[index] || 1));
    return [
      { ...bar, name: title, stack: "amount", data: amounts },
      { ...bar, name: title, stack: "mix", data: mix, xAxisIndex: 1, yAxisIndex: 1 },
    ];
  });
  const captions = points.map(({ bySize }, index) => ({
    value: totals[index],
    label: {
      show: true,
      color: TEXT,
      formatter: bySize === null ? "too many" : formatInteger(totals[index]),
    },
  }));
  return {
    grid: [
      { ...PLOT, top: PLOT.top + 8, bottom: 176 },
      { ...PLOT, top: CHART_SIZE.height - 156 },
    ],
    xAxis: [
      { ...thresholdAxis(points), show: false },
      { ...thresholdAxis(points), gridIndex: 1 },
    ],
    yAxis: [
      { ...valueAxis("Itemsets", formatInteger), minInterval: 1 },
      { ...valueAxis("Mix", formatShare), gridIndex: 1, max: 1, interval: 0.5 },
    ],
    series: [
      ...stacks,
      { type: "line", data: captions, symbolSize: 0, showAllSymbol: true, lineStyle: { width: 0 } },
    ],
  };
}

function timeLines(
  algorithms: readonly string[],
  points: readonly SweepPoint[],
  placeOf: (point: SweepPoint, index: number) => number,
): ChartOption[] {
  return algorithms.map((name, own) => ({
    type: "line",
    name: name === "auto" ? "plan and miner chosen automatically" : name,
    symbol: SYMBOLS[own % SYMBOLS.length],
    symbolSize: 8,
    showAllSymbol: true,
    label: {
      show: algorithms.length === 1,
      color: TEXT,
      formatter: ({ value }: { value: number[] }): string => formatDuration(value[1]),
    },
    data: points.map((point, index) => {
      const { outcome } = point.runs[own];
      const value = [placeOf(point, index), outcome && outcome.seconds * 1000];
      if (!outcome?.summary.fallback) return { value };
      const borderColor = PALETTE[own % PALETTE.length];
      return { value, itemStyle: { color: "#ffffff", borderColor, borderWidth: 2 } };
    }),
  }));
}
