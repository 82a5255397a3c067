import { createRequire } from "node:module";
import { safeText } from "../../schemas/data/safe-text.js";
import { packageFile } from "../../schemas/package-file.js";
import type { SweepSummary } from "../output/sweep-summary.js";
import { CHART_SIZE, sweepCharts } from "./sweep-charts.js";

/** A sweep's charts, as file names and SVG. The library escapes the text that it is given. */
export async function drawCharts(summary: SweepSummary, subject: string): Promise<[string, string][]> {
  const bundle = packageFile("dist/assets/render-svg.cjs");
  const { renderSvg }: typeof import("./render-svg.js") = createRequire(import.meta.url)(bundle);
  return Array.from(sweepCharts(summary, safeText(subject)), ([name, option]) => [
    name,
    renderSvg(option, CHART_SIZE.width, CHART_SIZE.height),
  ]);
}
