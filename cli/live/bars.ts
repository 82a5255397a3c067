import { BarChart } from "echarts/charts";
import { use } from "echarts/core";
import type { WindowEntry } from "../../schemas/data/served.js";
import { formatWindowTick } from "../output/format.js";
import { axisStyle, type Chart, colour } from "../report/page/chart.js";
import { keyOf, nameOf, type Page, type View } from "./parts.js";

use([BarChart]);

/** A bar for each window, which opens it. The one that is shown stands out, and those that are open are pale. */
export function drawBars(
  chart: Chart,
  page: Page,
  { about, windows, at }: View,
  heightOf: (entry: WindowEntry) => number | null,
  describe: (entry: WindowEntry) => string,
): void {
  const axisLabel = { color: colour("muted"), fontSize: 11, hideOverlap: true };
  const data = windows.map((entry) => {
    const isShown = keyOf(entry.window) === at.window;
    return {
      value: heightOf(entry),
      itemStyle: {
        color: colour(isShown ? "accent" : "muted"),
        opacity: (isShown ? 1 : 0.55) * (entry.final ? 1 : 0.6),
      },
    };
  });
  const ticks = windows.map(({ window }) => (window === null ? "" : formatWindowTick(window, about)));
  chart.draw({
    option: {
      grid: { left: 0, right: 0, top: 8, bottom: 0 },
      xAxis: { ...axisStyle(), type: "category", data: ticks, axisLabel, splitLine: { show: false } },
      yAxis: { ...axisStyle(), type: "value", minInterval: 1, splitNumber: 2, axisLabel },
      series: { type: "bar", data, barMaxWidth: 28, barCategoryGap: "15%" },
    },
    describe: ({ dataIndex }) => [nameOf(windows[dataIndex].window, about), describe(windows[dataIndex])],
    choose: ({ dataIndex }) => page.showWindow(windows[dataIndex]),
  });
}
