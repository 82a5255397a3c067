// The framework that `serve` uses, with nothing to do.
import Fastify from "fastify";

const app = Fastify();
app.get("/api/predict", (_, reply) => {
  reply.type("application/json; charset=utf-8").send("[]");
});
console.error(`Serving at ${await app.listen({ host: "127.0.0.1", port: 0 })}/`);
