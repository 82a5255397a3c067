import { EventEmitter, once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Registry } from "prom-client";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import { addProcessMetrics } from "./process-metrics.js";

export interface MetricsServer {
  readonly url: string;
  close(): Promise<void>;
}

const LAST_SCRAPE_MS = 16_000;

/** Serves /metrics, /healthz (the process responds) and /readyz (it is at work). */
export async function serveMetrics(
  registry: Registry,
  { port, host = "127.0.0.1" }: { port: number; host?: string },
  isReady: () => boolean,
  hasLastWords: () => Promise<boolean> = async () => false,
): Promise<MetricsServer> {
  const scrapes = new EventEmitter();
  let isScraped = false;
  async function respond(path: string, response: ServerResponse): Promise<void> {
    const send = (status: number, body: string, type: string = "text/plain"): void => {
      response.writeHead(status, { "content-type": type }).end(body);
    };
    if (path === "/metrics") {
      isScraped = true;
      response.once("finish", () => scrapes.emit("scrape"));
      send(200, await registry.metrics(), registry.contentType);
    } else if (path === "/healthz") send(200, "ok\n");
    else if (path === "/readyz") send(isReady() ? 200 : 503, isReady() ? "ready\n" : "not ready\n");
    else send(404, "Try /metrics, /healthz or /readyz.\n");
  }

  const server = createServer((request, response) => {
    respond((request.url ?? "").split("?")[0], response).catch(() => response.destroy());
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new BasketflowError(
      "PORT_UNAVAILABLE",
      `Cannot serve metrics on ${host}:${port} (${messageOf(error)}): choose another --metrics-port or --metrics-host.`,
    );
  }
  addProcessMetrics(registry);
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}/metrics`,
    async close(): Promise<void> {
      // An alert cannot fire on a value that nobody has read.
      if (isScraped && (await hasLastWords()))
        await once(scrapes, "scrape", { signal: AbortSignal.timeout(LAST_SCRAPE_MS) }).catch(() => {});
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
