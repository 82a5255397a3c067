import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { ISocketFactory } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import type { Connection } from "../connection.js";
import { createKafka } from "./client.js";
import { explainKafkaError, saslRequired } from "./explanations.js";

const PATIENCE_MS = 8000;
const TLS_ALERT = 0x15;

interface Address {
  readonly host: string;
  readonly port: number;
}

function unreachable(message: string): BasketflowError {
  return new BasketflowError("BROKER_UNREACHABLE", message);
}

/** One broker's sockets, so that what it said first can be read and nothing outlives the check. */
class Probe {
  readonly #sockets: Socket[] = [];
  #closed = false;
  greeting: Buffer | undefined;

  readonly socketFactory: ISocketFactory = ({ host, port, ssl, onConnect }) => {
    const socket = ssl
      ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    return this.#keep(socket).once("data", (data: Buffer) => {
      this.greeting ??= data;
    });
  };

  async knock({ host, port }: Address): Promise<void> {
    await once(this.#keep(connect({ host, port })), "connect");
  }

  /** With an error, so that kafkajs hears of it and clears its timers. */
  close(): void {
    this.#closed = true;
    for (const socket of this.#sockets) socket.destroy(new Error("Connection timeout"));
  }

  #keep(socket: Socket): Socket {
    this.#sockets.push(socket.on("error", () => {}));
    if (this.#closed) this.close();
    return socket;
  }
}

/** A refusal to log in looks like any closed connection, so the stage and the first bytes tell them apart. */
async function advertisedBy(connection: Connection, probe: Probe): Promise<Address[]> {
  const [broker] = connection.brokers;
  const config = { retry: { retries: 0 }, socketFactory: probe.socketFactory };
  const admin = createKafka(connection, { config }).admin();
  let greeted = false;
  try {
    await admin.connect();
    greeted = true;
    return (await admin.describeCluster()).brokers;
  } catch (error) {
    const first = probe.greeting?.[0];
    if (first === TLS_ALERT)
      throw unreachable(
        `Kafka at ${broker} expects TLS: pass --tls, or --tls-ca with its authority's PEM file.`,
      );
    // Kafka's answer opens with its length, whose top byte is zero.
    if (first) throw unreachable(`The server at ${broker} is not Kafka: check the port in --brokers.`);
    const explained = explainKafkaError(error, connection);
    throw greeted && !connection.sasl && /closed the connection/.test(explained.message)
      ? saslRequired(broker)
      : explained;
  }
}

async function checkBroker(connection: Connection, probe: Probe): Promise<void> {
  const advertised = await advertisedBy(connection, probe);
  const names = advertised.map(({ host, port }) => `${host}:${port}`);
  if (names.length === 0 || names.includes(connection.brokers[0])) return;
  await Promise.any(advertised.map((address) => probe.knock(address))).catch(() => {
    throw unreachable(
      `Kafka at ${connection.brokers[0]} sends its clients on to ${names.join(",")}, which cannot be reached from here: mend the broker's advertised.listeners.`,
    );
  });
}

/** First contact: resolves once any broker has answered and taken our login, or says why not within seconds. */
export async function checkReachable(connection: Connection, patienceMs = PATIENCE_MS): Promise<void> {
  const probes = connection.brokers.map(() => new Probe());
  const closeAll = (): void => {
    for (const probe of probes) probe.close();
  };
  const deadline = setTimeout(closeAll, patienceMs);
  try {
    await Promise.any(
      connection.brokers.map((broker, n) => checkBroker({ ...connection, brokers: [broker] }, probes[n])),
    );
  } catch (error) {
    // A broker that refused the login says more than one that is down.
    const failures: BasketflowError[] = (error as AggregateError).errors;
    throw failures.find(({ code }) => code !== "BROKER_UNREACHABLE") ?? failures[0];
  } finally {
    clearTimeout(deadline);
    closeAll();
  }
}
