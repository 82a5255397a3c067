import * as common from "@grafana/grafana-foundation-sdk/common";
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import { DataqueryBuilder } from "@grafana/grafana-foundation-sdk/prometheus";
import * as stat from "@grafana/grafana-foundation-sdk/stat";
import * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";

export type Panel = stat.PanelBuilder | timeseries.PanelBuilder;

interface Topic {
  readonly title: string;
  readonly help: string;
  /** One of Grafana's unit ids, or `suffix:` and a text. */
  readonly unit: string;
}

export const DATA_SOURCE: common.DataSourceRef = { type: "prometheus", uid: "$datasource" };

/** One current number. With `alarmAt` it is green below that, and red from there on. */
export function figure({ title, help, unit }: Topic, expr: string, alarmAt?: number): Panel {
  // Grafana takes the first step as the base colour, whatever its value.
  const steps = [{ value: 0, color: alarmAt === undefined ? "text" : "green" }];
  if (alarmAt !== undefined) steps.push({ value: alarmAt, color: "red" });
  return new stat.PanelBuilder()
    .title(title)
    .description(help)
    .datasource(DATA_SOURCE)
    .unit(unit)
    .height(4)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Thresholds))
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(alarmAt === undefined ? common.BigValueColorMode.Value : common.BigValueColorMode.Background)
    .thresholds(new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps(steps))
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(["lastNotNull"]))
    .withTarget(new DataqueryBuilder().refId("A").expr(expr).instant());
}

/** Lines over time, from queries keyed by their legends. With no soft maximum, a line at 0 gets an axis to 100. */
export function graph({ title, help, unit }: Topic, queries: Record<string, string>): Panel {
  const targets = Object.entries(queries).map(([legend, expr], index) =>
    new DataqueryBuilder()
      .refId(String.fromCharCode(65 + index))
      .expr(expr)
      .legendFormat(legend)
      .range(),
  );
  return new timeseries.PanelBuilder()
    .title(title)
    .description(help)
    .datasource(DATA_SOURCE)
    .unit(unit)
    .min(0)
    .axisSoftMax(unit === "s" || unit === "percentunit" ? 0.1 : 1)
    .height(8)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.PaletteClassic))
    .fillOpacity(8)
    .showPoints(common.VisibilityMode.Never)
    .legend(
      new common.VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(common.LegendDisplayMode.List)
        .placement(common.LegendPlacement.Bottom),
    )
    .tooltip(
      new common.VizTooltipOptionsBuilder()
        .mode(common.TooltipDisplayMode.Multi)
        .sort(common.SortOrder.Descending),
    )
    .targets(targets);
}
