/// <reference path="../kafkajs-internals.d.ts" />
import type Connection from "kafkajs/src/network/connection.js";
import { WireWriter } from "./wire.js";

export interface ConnectionPool {
  getConnectionByRequest(about: { request: { apiKey: number } }): Promise<Connection>;
}

export interface RequestHeader {
  readonly apiKey: number;
  readonly apiVersion: number;
  readonly apiName: string;
}

/**
 * Sends a request's body through the queue of one of kafkajs's connections, and gives the answer's. kafkajs's own
 * `send` copies a request three times, into buffers of up to twice its size.
 */
export async function exchange(
  pool: ConnectionPool,
  header: RequestHeader,
  body: readonly Buffer[],
): Promise<{ answer: Buffer; pause(ms: number): void }> {
  const connection = await pool.getConnectionByRequest({ request: header });
  await connection.authenticate();
  connection.failIfNotConnected();
  const { requestQueue, clientId, socket } = connection;
  const correlationId = connection.nextCorrelationId();
  const [head] = new WireWriter(false)
    .writeInt32(0)
    .writeInt16(header.apiKey)
    .writeInt16(header.apiVersion)
    .writeInt32(correlationId)
    .string(clientId)
    .finish();
  head.writeInt32BE(body.reduce((length, part) => length + part.length, head.length - 4));
  function sendRequest(): void {
    socket?.cork();
    for (const part of [head, ...body]) socket?.write(part);
    socket?.uncork();
  }
  const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) =>
    requestQueue.push({
      entry: { ...header, correlationId, resolve, reject },
      expectResponse: true,
      requestTimeout: null,
      sendRequest,
    }),
  );
  return { answer: payload, pause: (ms) => requestQueue.maybeThrottle(ms) };
}
