import { createServer } from "node:net";
import { describe, expect, it, onTestFinished } from "vitest";
import { createMetrics } from "../../../infra/monitoring/metrics.js";
import { serveMetrics } from "../../../infra/monitoring/server.js";
import { serve } from "../../support/loopback.js";

async function start(isReady = () => true) {
  const metrics = createMetrics();
  const server = await serveMetrics(metrics.registry, { port: 0 }, isReady);
  onTestFinished(() => server.close());
  return { metrics, url: server.url, get: (path) => fetch(new URL(path, server.url)) };
}

describe("the metrics server", () => {
  it("binds to 127.0.0.1 by default", async () => {
    expect((await start()).url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]\d*\/metrics$/);
  });

  it("serves current values in Prometheus's text format", async () => {
    const { metrics, get } = await start();
    metrics.rows.inc({ role: "worker" }, 7);
    const response = await get("/metrics?x=1");
    expect(response.headers.get("content-type")).toContain("version=0.0.4");
    expect((await response.text()).split("\n")).toEqual(
      expect.arrayContaining([
        'basketflow_rows_total{role="worker"} 7',
        'basketflow_windows_total{outcome="failed"} 0',
      ]),
    );
  });

  it("is healthy at once, and ready only while the pipeline is", async () => {
    let isReady = false;
    const { get } = await start(() => isReady);
    const statuses = async () => [(await get("/healthz")).status, (await get("/readyz")).status];
    expect(await statuses()).toEqual([200, 503]);
    isReady = true;
    expect(await statuses()).toEqual([200, 200]);
  });

  it("names its paths to whoever asks for another", async () => {
    const response = await (await start()).get("/");
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining("/metrics")]);
  });

  it("refuses a port that is in use, and names the flag", async () => {
    const address = await serve(createServer());
    const port = Number(address.split(":")[1]);
    await expect(serveMetrics(createMetrics().registry, { port }, () => true)).rejects.toMatchObject({
      code: "PORT_UNAVAILABLE",
      message: expect.stringMatching(new RegExp(`${address}.*--metrics-port`)),
    });
  });
});
