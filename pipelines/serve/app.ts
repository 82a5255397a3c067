import { readFile } from "node:fs/promises";
import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply } from "fastify";
import { createServerMetrics } from "../../infra/monitoring/server-metrics.js";
import { exitStatusOf } from "../../schemas/errors.js";
import { packageFile } from "../../schemas/package-file.js";
import type { Access } from "./access.js";
import { ANSWERS } from "./answers.js";
import type { Board } from "./board.js";
import { Listeners } from "./listeners.js";
import { type Query, Refusal, refuseOthers } from "./requests.js";

interface Description {
  readonly paths: Record<
    string,
    { readonly get: { readonly parameters?: readonly { readonly $ref: string }[] } }
  >;
}

const JSON_TYPE = "application/json; charset=utf-8";
/** The charts set styles on their elements through the DOM, which a policy allows. */
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/** They hold no results, so they need no token. */
const FILES = {
  "/": ["dist/assets/live.html", "text/html; charset=utf-8"],
  "/live.js": ["dist/assets/live.js", "text/javascript; charset=utf-8"],
  "/live.css": ["dist/assets/live.css", "text/css; charset=utf-8"],
  "/openapi.json": ["schemas/openapi.json", JSON_TYPE],
};

/** The routes of schemas/openapi.json. It does not listen yet. */
export async function createApp(board: Board, access: Access, pipeline: string): Promise<FastifyInstance> {
  const app = Fastify({
    forceCloseConnections: true,
    requestTimeout: 30_000,
    frameworkErrors: (error, _, reply) => refuse(error, reply),
  });
  const { paths }: Description = JSON.parse(await readFile(packageFile("schemas/openapi.json"), "utf8"));
  const listeners = new Listeners(() => metrics.droppedListeners.inc());
  const metrics = createServerMetrics(pipeline, {
    listeners: () => listeners.size,
    windows: () => board.windows.length,
  });
  board.updates.subscribe((entry) => listeners.tell(entry));

  app.addHook("onRequest", ({ headers }, reply, done) => {
    reply.header("x-content-type-options", "nosniff").header("cache-control", "no-store");
    access.checkHost(headers);
    done();
  });
  app.addHook("preClose", async () => listeners.close());
  app.setErrorHandler((error: FastifyError, { routeOptions }, reply) => {
    refuse(error, reply);
    metrics.count(routeOptions.url ?? "other", reply.statusCode);
  });
  app.setNotFoundHandler(() => {
    throw new Refusal(404, "There is no such route: see /openapi.json.");
  });

  for (const [route, answer] of Object.entries(ANSWERS)) {
    const known = paths[route].get.parameters?.map(({ $ref }) => $ref.slice($ref.lastIndexOf("/") + 1)) ?? [];
    app.get<{ Querystring: Query }>(route, ({ headers, query }, reply) => {
      access.checkToken(headers);
      refuseOthers(query, known);
      reply.type(JSON_TYPE).send(answer(board, query));
      metrics.count(route, 200);
    });
  }
  app.get("/api/events", { exposeHeadRoute: false }, ({ headers }, reply) => {
    access.checkToken(headers);
    listeners.add(() => reply.hijack().raw);
  });
  for (const [route, [file, type]] of Object.entries(FILES)) {
    const bytes = await readFile(packageFile(file));
    app.get(route, (_, reply) => reply.type(type).header("content-security-policy", POLICY).send(bytes));
  }
  app.get("/healthz", (_, reply) => reply.send("ok\n"));
  app.get("/readyz", (_, reply) =>
    board.hasCaughtUp && board.trouble() === null
      ? reply.send("ready\n")
      : reply.code(503).send("not ready\n"),
  );
  app.get("/metrics", async ({ headers }, reply) => {
    access.checkToken(headers);
    return reply.type(metrics.registry.contentType).send(await metrics.registry.metrics());
  });
  return app;
}

function refuse(error: FastifyError, reply: FastifyReply): void {
  const status = error.statusCode ?? (exitStatusOf(error) === 2 ? 400 : 500);
  if (status === 401) reply.header("www-authenticate", "Bearer");
  reply.code(status).type(JSON_TYPE).send({ error: error.message });
}
