import { GraphChart, HeatmapChart, ScatterChart } from "echarts/charts";
import {
  GridComponent,
  LegendComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
} from "echarts/components";
import { type EChartsCoreOption, type EChartsType, init, use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import { element } from "./dom.js";

use([
  CanvasRenderer,
  GraphChart,
  GridComponent,
  HeatmapChart,
  LegendComponent,
  ScatterChart,
  TooltipComponent,
  VisualMapContinuousComponent,
]);

/** The mark that an event or a formatter is about. */
export interface Mark {
  readonly dataIndex: number;
  readonly seriesIndex?: number;
  readonly dataType?: string;
}

export interface Drawing {
  readonly option: EChartsCoreOption;
  /** A title, then lines of detail. */
  describe(mark: Mark): string[];
  choose(mark: Mark): void;
}

export interface Chart {
  readonly node: HTMLElement;
  draw(drawing: Drawing): void;
}

/** A colour of the style sheet, in the scheme that is showing. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * A name as a label. The library caches widths in a plain object keyed by each line, which `constructor` or
 * `__proto__` would corrupt, so every line starts with a space of no width.
 */
export function labelText(text: string): string {
  return text.replace(/^/gm, "\u200b");
}

export function axisStyle(): Record<string, object> {
  return {
    axisLine: { show: false },
    axisTick: { show: false },
    nameTextStyle: { color: colour("muted") },
    splitLine: { lineStyle: { color: colour("line") } },
  };
}

export function createChart(description: string): Chart {
  const node = element("div", { class: "chart", role: "img", "aria-label": description });
  let chart: EChartsType | undefined;
  return {
    node,
    draw({ option, describe, choose }: Drawing): void {
      chart ??= init(node);
      chart.resize();
      chart.off("click").on("click", choose);
      const tooltip = {
        confine: true,
        backgroundColor: colour("card"),
        borderColor: colour("line"),
        // Given a string, the library would read it as HTML.
        formatter: (mark: Mark): HTMLElement =>
          element("div", { class: "tip" }, ...describe(mark).map((line) => element("div", {}, line))),
      };
      const textStyle = { fontFamily: getComputedStyle(node).fontFamily };
      chart.setOption({ animation: false, textStyle, tooltip, ...option }, { notMerge: true });
    },
  };
}
