import { describe, expect, it } from "vitest";
import { buildDashboard } from "../../../infra/deploy/dashboard/dashboard.js";
import { committedDashboard, dashboardQueries } from "./deploy-files.js";

describe("the dashboard", () => {
  it("is committed as its source builds it", () => {
    const built = JSON.stringify(buildDashboard());
    expect(JSON.stringify(committedDashboard) === built, "The JSON is stale: npm run dashboard").toBe(true);
  });

  it("has throughput on top", () => {
    const fromTop = committedDashboard.panels.toSorted((a, b) => a.gridPos.y - b.gridPos.y);
    expect(fromTop.slice(0, 2).map(({ title }) => title)).toEqual(["Throughput", "Rows a second"]);
  });

  it("tiles the grid, with no gap and no overlap", () => {
    const filled = new Map();
    for (const { x, y, w, h } of committedDashboard.panels.map(({ gridPos }) => gridPos)) {
      for (let line = y; line < y + h; line++) {
        expect(x).toBe(filled.get(line) ?? 0);
        filled.set(line, x + w);
      }
    }
    expect([...filled]).toEqual(Array.from({ length: filled.size }, (_, line) => [line, 24]));
  });

  it("gives every panel a colour mode and a unit, and no graph a sum of different jobs", () => {
    const panels = committedDashboard.panels.filter(({ type }) => type !== "row");
    expect(panels.filter(({ fieldConfig: { defaults } }) => !defaults.color?.mode || !defaults.unit)).toEqual(
      [],
    );
    const lines = panels.flatMap(({ type, targets }) => (type === "timeseries" ? targets : []));
    expect(lines.filter(({ legendFormat }) => !legendFormat.includes("{{pipeline}}"))).toEqual([]);
  });

  it("narrows every query to the chosen job or topic", () => {
    expect(dashboardQueries.filter(({ expr }) => !expr.includes('pipeline=~"$pipeline"'))).toEqual([]);
  });
});
