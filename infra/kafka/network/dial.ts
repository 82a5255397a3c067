import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { ISocketFactoryArgs } from "kafkajs";

const KEEP_ALIVE_MS = 60_000;
const READ_BYTES = 1 << 18;

let sharedBuffer: Buffer | undefined;

/** kafkajs splits a bootstrap address at its first colon, so those of an IPv6 host are hidden from it. */
export function asSeed(address: string): string {
  return address.replace(/^\[(.*)\]/, (_, host: string) => host.replaceAll(":", "!"));
}

function plainHost(host: string): string {
  return host.replaceAll("!", ":").replace(/^\[(.*)\]$/, "$1");
}

/** Turns kafkajs's `host:port` into what a user would write, with an IPv6 host in brackets. */
export function readableAddress(address: string): string {
  const colon = address.lastIndexOf(":");
  const host = plainHost(address.slice(0, colon));
  return (host.includes(":") ? `[${host}]` : host) + address.slice(colon);
}

export function dial({ host: given, port, ssl, onConnect }: ISocketFactoryArgs): Socket {
  const host = plainHost(given);
  sharedBuffer ??= Buffer.allocUnsafeSlow(READ_BYTES);
  // Whoever takes a piece must copy what it keeps, as gather-answers.ts has kafkajs do.
  const onread = {
    buffer: sharedBuffer,
    callback: (length: number, read: Uint8Array) => socket.emit("data", read.subarray(0, length)) || true,
  };
  const target = { host, port, onread };
  const socket: Socket = ssl
    ? connectTls({ ...target, servername: isIP(host) ? undefined : host, ...ssl }, onConnect)
    : connect(target, onConnect);
  return socket.setKeepAlive(true, KEEP_ALIVE_MS);
}
