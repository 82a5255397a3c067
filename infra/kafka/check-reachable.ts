import type { Socket } from "node:net";
import type { ISocketFactory } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import type { Connection } from "../connection.js";
import { createKafka } from "./client.js";
import { explainKafkaError, saslRequired } from "./explanations.js";
import { dial, readableAddress } from "./network/dial.js";
import { giveUp } from "./network/line.js";

const PATIENCE_MS = 8000;
const TLS_ALERT = 0x15;

/** Opens one bootstrap broker's sockets and remembers how it went, so that a failure can be explained. */
class Probe {
  readonly #sockets: Socket[] = [];
  #closed = false;
  firstByte: number | undefined;
  lastDialled = "";

  readonly socketFactory: ISocketFactory = (target) => {
    const socket = dial(target);
    this.lastDialled = readableAddress(`${target.host}:${target.port}`);
    this.#sockets.push(socket);
    if (this.#closed) this.close();
    return socket.once("data", (data: Buffer) => {
      this.firstByte ??= data[0];
    });
  };

  close(): void {
    this.#closed = true;
    for (const socket of this.#sockets) giveUp(socket);
  }
}

function unreachable(message: string): BasketflowError {
  return new BasketflowError("BROKER_UNREACHABLE", message);
}

/** Several faults end in a closed connection. How far it got, and the first byte, tell them apart. */
function diagnose(error: unknown, connection: Connection, probe: Probe, greeted: boolean): BasketflowError {
  const [broker] = connection.brokers;
  if (probe.firstByte === TLS_ALERT) {
    return unreachable(
      `Kafka at ${broker} expects TLS: pass --tls, or --tls-ca with its authority's PEM file.`,
    );
  }
  // Kafka's answer opens with its length, whose top byte is zero.
  if (probe.firstByte)
    return unreachable(`The server at ${broker} is not Kafka: check the port in --brokers.`);
  const explained = explainKafkaError(error, connection);
  if (!greeted || explained.code !== "BROKER_UNREACHABLE") return explained;
  if (probe.lastDialled !== broker) {
    return unreachable(
      `Kafka at ${broker} sends its clients on to ${probe.lastDialled}, which cannot be reached from here: mend the broker's advertised.listeners.`,
    );
  }
  return !connection.sasl && explained.message.includes("closed the connection")
    ? saslRequired(broker)
    : explained;
}

async function checkBroker(connection: Connection, probe: Probe): Promise<void> {
  const config = { retry: { retries: 0 }, socketFactory: probe.socketFactory };
  const admin = createKafka(connection, { config }).admin();
  let greeted = false;
  try {
    await admin.connect();
    greeted = true;
    await admin.describeCluster();
  } catch (error) {
    throw diagnose(error, connection, probe, greeted);
  }
}

/** First contact: resolves once any broker has answered and taken our login, or says why not within seconds. */
export async function checkReachable(connection: Connection, patienceMs = PATIENCE_MS): Promise<void> {
  // First, so that a token that is slow or missing is not blamed on the broker.
  if (connection.sasl?.mechanism === "oauthbearer") await connection.sasl.tokens.read();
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
