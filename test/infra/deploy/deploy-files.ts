import { readFileSync } from "node:fs";
import { packageFile } from "../../../schemas/package-file.js";

export const deployFile = (name: string) => packageFile(`infra/deploy/${name}`);
export const readDeployFile = (name: string) => readFileSync(deployFile(name), "utf8");

export const committedDashboard = JSON.parse(readDeployFile("grafana/dashboards/basketflow.json"));

export const dashboardQueries = committedDashboard.panels.flatMap(({ title, targets = [] }) =>
  targets.map(({ expr, legendFormat = "" }) => ({ title, expr, legend: legendFormat })),
);
