import * as sdk from "@grafana/grafana-foundation-sdk/dashboard";
import { DATA_SOURCE } from "./panels.js";
import { SECTIONS } from "./sections.js";

export const DASHBOARD_FILE = "infra/deploy/grafana/dashboards/basketflow.json";

const GRID_COLUMNS = 24;

export function buildDashboard(): sdk.Dashboard {
  const dashboard = new sdk.DashboardBuilder("basketflow")
    .uid("basketflow")
    .description("How fast basketflow's replays and jobs run, and where they are stuck.")
    .tags(["basketflow", "kafka"])
    .time({ from: "now-15m", to: "now" })
    .refresh("5s")
    .tooltip(sdk.DashboardCursorSync.Crosshair)
    .withVariable(new sdk.DatasourceVariableBuilder("datasource").label("Data source").type("prometheus"))
    .withVariable(
      new sdk.QueryVariableBuilder("pipeline")
        .label("Job or topic")
        .datasource(DATA_SOURCE)
        .query("label_values(basketflow_process_start_time_seconds, pipeline)")
        .refresh(sdk.VariableRefresh.OnTimeRangeChanged)
        .sort(sdk.VariableSort.AlphabeticalAsc)
        .multi(true)
        .includeAll(true)
        .allValue(".+")
        .current({ text: "All", value: "$__all" }),
    );
  let id = 1;
  for (const [title, lines] of Object.entries(SECTIONS)) {
    dashboard.withRow(new sdk.RowBuilder(title).id(id++));
    for (const line of lines) {
      for (const panel of line) dashboard.withPanel(panel.id(id++).span(GRID_COLUMNS / line.length));
    }
  }
  return dashboard.build();
}
