import { createServer as createWebServer } from "node:http";
import { createServer } from "node:net";
import { inspect } from "node:util";
import kafkajs from "kafkajs";
import { afterEach, describe, expect, it, vi } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { checkReachable, explainKafkaError } from "../../../infra/kafka/explain-error.js";
import { BasketflowError } from "../../../schemas/errors.js";
import { closedAddress, serve } from "../../support/loopback.js";
import { failureOf, saying } from "../failure-of.js";

afterEach(() => vi.unstubAllEnvs());

describe("checkReachable", () => {
  const failureAt = async (brokers: string, tls = false, patienceMs?: number) =>
    failureOf(checkReachable(await resolveConnection({ brokers, tls }), patienceMs));

  it("names the address that refuses, and how to get a broker", async () => {
    const brokers = await closedAddress();
    expect(await failureAt(brokers)).toMatchObject(
      saying("BROKER_UNREACHABLE", new RegExp(`${brokers}.*refused.*stack up`)),
    );
  });

  it.each([false, true])("gives up on a silent server and hangs up (TLS: %s)", async (tls) => {
    const server = createServer((socket) => socket.resume());
    expect(await failureAt(await serve(server), tls, 300)).toMatchObject(
      saying("BROKER_UNREACHABLE", /no answer in time/),
    );
    await vi.waitUntil(
      () => new Promise((resolve) => server.getConnections((_, open) => resolve(open === 0))),
      { timeout: 20_000 },
    );
  });

  it("says when the port is a web server's", async () => {
    expect((await failureAt(await serve(createWebServer()))).message).toMatch(/is not Kafka/);
  });

  it("suggests TLS and SASL when a server hangs up without a word", async () => {
    const brokers = await serve(createServer((socket) => socket.once("data", () => socket.end())));
    expect((await failureAt(brokers)).message).toMatch(/closed the connection.*--tls/);
  });
});

describe("explainKafkaError", () => {
  const connection = () => resolveConnection({ brokers: "kafka.example:9092" });

  it("finds the cause under kafkajs's wrappers", async () => {
    const cause = new kafkajs.KafkaJSConnectionError("Connection error: getaddrinfo ENOTFOUND b", {
      broker: "b:1",
    });
    const error = new kafkajs.KafkaJSNumberOfRetriesExceeded(cause, { retryCount: 1, retryTime: 1 });
    expect(explainKafkaError(error, await connection())).toMatchObject(
      saying("BROKER_UNREACHABLE", /host of Kafka at b:1/),
    );
  });

  it("passes our own error through, even when kafkajs wrapped it", async () => {
    const ours = new BasketflowError("RECORDS_LOST", "Gone.");
    expect(explainKafkaError(new Error("outer", { cause: ours }), await connection())).toBe(ours);
  });

  it("puts an unknown fault on one line, without the password", async () => {
    vi.stubEnv("BASKETFLOW_SASL_USERNAME", "miner");
    vi.stubEnv("BASKETFLOW_SASL_PASSWORD", "open-sesame");
    const error = explainKafkaError(new Error("odd\n  open-sesame"), await connection());
    expect(error).toMatchObject(saying("KAFKA_FAILED", /kafka.example:9092 failed \(odd \[hidden\]\)/));
    expect(inspect(error, { depth: null })).not.toContain("open-sesame");
  });
});
