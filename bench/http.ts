import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { createInterface } from "node:readline";

export interface Server {
  readonly url: URL;
  residentMiB(): number;
  stop(): Promise<unknown>;
}

/** Starts a Node program that says where it serves. */
export async function startServer(...args: readonly (string | number)[]): Promise<Server> {
  const child = spawn(process.execPath, args.map(String), { stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(child, "close");
  const residentMiB = (): number =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1]) / 1024;
  let said = "";
  for await (const line of createInterface({ input: child.stderr })) {
    said += line;
    const url = /Serving at (\S+)/.exec(line)?.[1];
    if (url !== undefined)
      return { url: new URL(url), residentMiB, stop: () => Promise.resolve(child.kill() && closed) };
  }
  throw new Error(said);
}

export function ask(socket: Socket, path: string): void {
  socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
}

export function connectTo({ hostname, port }: URL): Socket {
  return connect({ host: hostname, port: Number(port), noDelay: true });
}

/** Asks for the paths in turn, over connections that each wait for their answer. It is bare, to leave the cores to the server. */
export async function requestsASecond(
  url: URL,
  paths: readonly string[],
  connections: number,
  ms: number,
): Promise<number> {
  const endAt = performance.now() + ms;
  let answered = 0;
  async function keepAsking(first: number): Promise<void> {
    const socket = connectTo(url);
    let [next, left] = [first, 0];
    ask(socket, paths[next]);
    await new Promise((resolve, reject) => {
      socket.on("error", reject).on("data", (chunk) => {
        if (left === 0) {
          const head = chunk.toString("latin1", 0, chunk.indexOf("\r\n\r\n") + 4);
          if (!head.startsWith("HTTP/1.1 200")) reject(new Error(String(chunk)));
          left = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1]);
        }
        left -= chunk.length;
        if (left > 0) return;
        answered++;
        next = (next + connections) % paths.length;
        if (performance.now() < endAt) ask(socket, paths[next]);
        else resolve(socket.destroy());
      });
    });
  }
  await Promise.all(Array.from({ length: connections }, (_, first) => keepAsking(first)));
  return (1000 * answered) / ms;
}
