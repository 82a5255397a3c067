import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { folderWith } from "../../support/command.js";
import { closedAddress } from "../../support/loopback.js";
import { deployFile } from "./deploy-files.js";

/** A Prometheus with the committed alerts, until the test ends. The result asks its HTTP API. */
export async function startPrometheus(targets: string[]) {
  const config = {
    global: { scrape_interval: "1s", evaluation_interval: "1s" },
    rule_files: [deployFile("prometheus/alerts.yaml")],
    scrape_configs: [{ job_name: "basketflow", static_configs: [{ targets }] }],
  };
  const folder = folderWith({ "prometheus.yaml": JSON.stringify(config) });
  const address = await closedAddress();
  const flags = [
    `--config.file=${join(folder, "prometheus.yaml")}`,
    `--storage.tsdb.path=${join(folder, "data")}`,
    `--web.listen-address=${address}`,
    "--log.level=error",
  ];
  const server = spawn("prometheus", flags, { stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(server, "exit");
  onTestFinished(async () => {
    server.kill("SIGKILL");
    await exited;
  });
  return async (path: string, parameters = {}) => {
    const response = await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`);
    const { data, error } = await response.json();
    if (error) throw new Error(`${JSON.stringify(parameters)}: ${error}`);
    return data;
  };
}
