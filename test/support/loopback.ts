import { once } from "node:events";
import type { AddressInfo, Server, Socket } from "node:net";
import { networkInterfaces } from "node:os";
import { onTestFinished } from "vitest";
import { freePorts } from "../../infra/stack/ports.js";

/** Serves on a free loopback port until the test ends, and gives `host:port`. */
export async function serve(server: Server) {
  const sockets: Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const HAS_IPV6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === "::1");

/** A loopback address that was ours a moment ago, where nothing listens now. */
export const closedAddress = async () => `127.0.0.1:${(await freePorts([0]))[0]}`;
