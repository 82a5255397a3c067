import { connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { createKafka } from "../../../infra/kafka/client.js";
import { checkReachable, explainKafkaError } from "../../../infra/kafka/explain-error.js";
import { dial } from "../../../infra/kafka/network/dial.js";
import { API } from "../../support/kafka-proxy.js";
import { closedAddress, serve } from "../../support/loopback.js";
import { describeBroker, testStack } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { connected, kafkaAt, newTopic } from "./clients.js";
import { proxied } from "./stand-ins.js";

const shared = () => ({ brokers: testStack().brokers });

/** Relays to the shared broker, passing each of its answers through `relay`. */
function proxy(relay: (answer: Buffer, client: Socket) => void) {
  const [host, port] = testStack().brokers.split(":");
  return serve(
    createServer((client) => {
      const broker = connect(Number(port), host).on("error", () => client.destroy());
      broker.on("data", (answer) => relay(answer, client));
      client.on("close", () => broker.destroy()).pipe(broker);
    }),
  );
}

describeBroker("the Kafka client", () => {
  it("needs only one of the listed brokers to be up", async () => {
    const brokers = [await closedAddress(), await serve(createServer()), testStack().brokers];
    await expect(checkReachable(await resolveConnection({ brokers }))).resolves.toBeUndefined();
  });

  it("says when a broker advertises an address that cannot be reached", async () => {
    const int32 = (address: string) =>
      Buffer.from(Number(address.split(":")[1]).toString(16).padStart(8, "0"), "hex");
    const closed = await closedAddress();
    const brokers = await proxy((answer, client) => {
      const host = answer.indexOf("127.0.0.1");
      if (host >= 0) int32(closed).copy(answer, host + "127.0.0.1".length);
      client.write(answer);
    });
    const error = await failureOf(checkReachable(await resolveConnection({ brokers })));
    expect(error).toMatchObject(saying("BROKER_UNREACHABLE", new RegExp(`${closed}.*advertised.listeners`)));
  });

  it("explains a replication factor that is too high", async () => {
    const connection = await resolveConnection({ ...shared(), replicationFactor: 30 });
    const error = await newTopic(createKafka(connection), { replicationFactor: 30 }).catch(
      (thrown) => thrown,
    );
    expect(explainKafkaError(error, connection)).toMatchObject(
      saying("BAD_OPTION", /factor of 30: pass a lower/),
    );
  });

  it.each(["before", "after"])(
    "settles a request whose socket is closed with no error %s it is sent",
    async (when) => {
      const { proxy } = await proxied();
      const sockets = [];
      const socketFactory = (target) => sockets[sockets.push(dial(target)) - 1];
      const config = { socketFactory, enforceRequestTimeout: false, retry: { retries: 0 } };
      const admin = await connected(
        createKafka(await resolveConnection({ brokers: proxy.brokers }), { config }).admin(),
      );
      const closeAll = () => sockets.map((socket) => socket.destroy());
      if (when === "before") closeAll();
      else proxy.intercept(API.metadata, () => new Promise(closeAll));
      const settled = Promise.allSettled([admin.listTopics()]).then(() => "settled");
      expect(await Promise.race([settled, sleep(10_000, "hangs", { ref: false })])).toBe("settled");
    },
  );

  it("arms no timer with a negative delay, and has no partitioner warning", async () => {
    const timers = vi.spyOn(globalThis, "setTimeout");
    onTestFinished(() => timers.mockRestore());
    const log: string[] = [];
    await connected(
      createKafka(await resolveConnection(shared()), { onLog: (_, line) => log.push(line) }).producer(),
    );
    expect(timers).toHaveBeenCalled();
    expect(timers.mock.calls.filter(([, delay]) => delay < 0)).toEqual([]);
    expect(log).toEqual([]);
  });

  it("recovers when a connection is lost half way through an answer", async () => {
    let cutNext = false;
    const [host, port] = (
      await proxy((answer, client) => {
        if (cutNext) client.end(answer.subarray(0, 10));
        else client.write(answer);
        cutNext = false;
      })
    ).split(":");
    const socketFactory = ({ onConnect }) => connect(Number(port), host, onConnect);
    const config = { socketFactory, retry: { retries: 0 } };
    const admin = await connected(createKafka(await resolveConnection(shared()), { config }).admin());
    const cluster = await admin.describeCluster();
    const topic = await newTopic(await kafkaAt(shared()));
    await admin.fetchTopicOffsets(topic);

    cutNext = true;
    await expect(admin.describeCluster()).rejects.toThrow("Closed connection");
    expect(await admin.describeCluster()).toEqual(cluster);
  });
});
