import { createServer } from "node:net";
import { connect as connectTls } from "node:tls";
import { inspect } from "node:util";
import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { createKafka } from "../../../infra/kafka/client.js";
import { checkReachable, explainKafkaError } from "../../../infra/kafka/explain-error.js";
import { type ConnectionOptions, SASL_MECHANISMS } from "../../../schemas/options/connection.js";
import { serve } from "../../support/loopback.js";
import { describeWith } from "../../support/programs.js";
import { SECURED_PROGRAMS, type SecuredBroker, startSecuredBroker } from "../../support/secured-broker.js";
import { failureOf, saying } from "../failure-of.js";
import { connected, follow, kafkaAt, newTopic } from "./clients.js";
import { describeRights } from "./rights.js";
import { describeWaysIn } from "./ways-in.js";

const WITH_PASSWORD = SASL_MECHANISMS.filter((mechanism) => mechanism !== "oauthbearer");

describeWith(SECURED_PROGRAMS, "a broker behind TLS and SASL", () => {
  let broker: SecuredBroker;
  beforeAll(async () => {
    broker = await startSecuredBroker();
  });
  afterAll(() => broker?.dispose());
  afterEach(() => vi.unstubAllEnvs());

  // Here, so that they share this broker.
  describeRights(() => broker);
  describeWaysIn(() => broker);

  const refusal = (options: ConnectionOptions) => failureOf(resolveConnection(options).then(checkReachable));

  async function roundTrip(options: ConnectionOptions) {
    await checkReachable(await resolveConnection(options));
    const kafka = await kafkaAt(options);
    const topic = await newTopic(kafka);
    await (await connected(kafka.producer())).send({ topic, messages: [{ value: "hello" }] });
    return (await follow(kafka, topic))("hello");
  }

  it.each(WITH_PASSWORD)("carries records over %s", async (saslMechanism) => {
    expect(await roundTrip({ ...broker.options, saslMechanism })).toEqual(["hello"]);
  });

  it("takes every setting from the environment", async () => {
    for (const [name, value] of Object.entries(broker.env)) vi.stubEnv(name, value);
    expect(await roundTrip({})).toEqual(["hello"]);
  });

  it("takes a client certificate, and says when one is wanted", async () => {
    const { ca, client } = broker.certificates;
    const options = { brokers: broker.addresses.MUTUAL, tlsCa: ca };
    expect(await roundTrip({ ...options, tlsCert: client.cert, tlsKey: client.key })).toEqual(["hello"]);
    expect(await refusal(options)).toMatchObject(saying("AUTHENTICATION_FAILED", /--tls-cert/));
  });

  it.each(WITH_PASSWORD)(
    "names a wrong %s password as the cause, and never shows it",
    async (saslMechanism) => {
      vi.stubEnv("BASKETFLOW_SASL_PASSWORD", "not-the-password");
      const connection = await resolveConnection({
        ...broker.options,
        saslMechanism,
        saslPasswordFile: undefined,
      });
      const error = await failureOf(checkReachable(connection));
      expect(error).toMatchObject(saying("AUTHENTICATION_FAILED", /refused the password of user "miner"/));

      const log: string[] = [];
      const admin = createKafka(connection, { onLog: (_, line) => log.push(line) }).admin();
      await expect(connected(admin)).rejects.toThrow(/authentication failed/i);
      expect(log.join()).toMatch(/authentication failed/i);
      expect(inspect([error, log, connection], { depth: null, showHidden: true })).not.toContain(
        "not-the-password",
      );
    },
  );

  it("says which of TLS, trust and a login is missing", async () => {
    const { brokers, tlsCa } = broker.options;
    expect(await refusal({ brokers })).toMatchObject(saying("BROKER_UNREACHABLE", /expects TLS: pass --tls/));
    expect(await refusal({ brokers, tls: true })).toMatchObject(
      saying("AUTHENTICATION_FAILED", /not trusted.*--tls-ca/),
    );
    expect(await refusal({ brokers, tlsCa })).toMatchObject(
      saying("AUTHENTICATION_FAILED", /requires a SASL login/),
    );
  });

  it("says when TLS or a login is used on a port that has none", async () => {
    const plain = { ...broker.options, brokers: broker.brokers };
    expect((await refusal(plain)).message).toMatch(/did not answer in TLS/);
    expect((await refusal({ ...plain, tls: false })).message).toMatch(/does not use SASL/);
  });

  it("says when the certificate is for another host name", async () => {
    const brokers = broker.options.brokers.replace("127.0.0.1", "localhost");
    expect((await refusal({ ...broker.options, brokers })).message).toMatch(/is for another host/);
  });

  it("says what a user without rights was denied", async () => {
    const connection = await resolveConnection({
      ...broker.options,
      saslMechanism: "plain",
      saslUsername: "guest",
    });
    await checkReachable(connection);
    const kafka = createKafka(connection);
    const explained = (work: Promise<unknown>) => work.catch((error) => explainKafkaError(error, connection));
    expect(await explained(newTopic(kafka))).toMatchObject(
      saying("AUTHENTICATION_FAILED", /denied access to topic "client-/),
    );
    const admin = await connected(kafka.admin());
    expect(await explained(admin.describeGroups(["casts"]))).toMatchObject(
      saying("AUTHENTICATION_FAILED", /consumer group/),
    );
  });

  it("logs in again when the connection is lost during a login", async () => {
    const connection = await resolveConnection({ ...broker.options, saslMechanism: "plain" });
    const [host, port] = broker.options.brokers.split(":");
    let cuts = 0;
    const relay = await serve(
      createServer((client) => {
        const server = connectTls({ host, port: Number(port), ca: connection.tls.ca });
        server.on("error", () => client.destroy()).pipe(client);
        client.on("close", () => server.destroy());
        client.on("data", (request) =>
          request.includes(broker.password) && cuts++ === 0 ? client.end() : server.write(request),
        );
      }),
    );
    await connected(createKafka({ ...connection, brokers: [relay], tls: null }).admin());
    expect(cuts).toBe(2);
  });

  it.each(["stop", "kill"] as const)(
    "keeps a producer and a consumer going through a %s and a new start",
    async (end) => {
      const kafka = await kafkaAt(broker.options);
      const topic = await newTopic(kafka);
      const producer = await connected(kafka.producer());
      const until = await follow(kafka, topic);
      await producer.send({ topic, messages: [{ value: "before" }] });
      await until("before");

      await broker[end]();
      await Promise.all([producer.send({ topic, messages: [{ value: "during" }] }), broker.start()]);
      await producer.send({ topic, messages: [{ value: "after" }] });
      expect([...new Set(await until("after"))]).toEqual(["before", "during", "after"]);
    },
  );
});
