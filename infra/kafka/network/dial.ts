import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { ISocketFactoryArgs } from "kafkajs";

const KEEP_ALIVE_MS = 60_000;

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
  const socket = ssl
    ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...ssl }, onConnect)
    : connect({ host, port }, onConnect);
  return socket.setKeepAlive(true, KEEP_ALIVE_MS);
}
