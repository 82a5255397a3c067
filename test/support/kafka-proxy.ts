import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

export const API = {
  produce: 0,
  fetch: 1,
  metadata: 3,
  offsetCommit: 8,
  findCoordinator: 10,
  joinGroup: 11,
  heartbeat: 12,
  apiVersions: 18,
  createTopics: 19,
  describeConfigs: 32,
};

/** Bodies begin after the client id of a request, and after the correlation id of an answer. */
export interface ProxiedRequest {
  readonly api: number;
  readonly version: number;
  readonly body: Buffer;
  /** Counts the proxy's connections from zero. */
  readonly connection: number;
}

/** Gives the answer's body. `forward` asks the broker, with another body if one is given. */
export type Interceptor = (
  request: ProxiedRequest,
  forward: (body?: Buffer) => Promise<Buffer>,
) => Promise<Buffer>;

export type KafkaProxy = Awaited<ReturnType<typeof startProxy>>;

function int32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

const framed = (...parts: Buffer[]) =>
  Buffer.concat([int32(parts.reduce((sum, { length }) => sum + length, 0)), ...parts]);

async function* framesOf(socket: Socket) {
  let held = Buffer.alloc(0);
  for await (const chunk of socket) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readInt32BE(0)) {
      const frame = held.subarray(4, 4 + held.readInt32BE(0));
      held = held.subarray(4 + frame.length);
      yield frame;
    }
  }
}

/**
 * A loopback proxy in front of each of these plain brokers (`127.0.0.1:port,...`). It puts its own ports in
 * their answers, so that a client never goes round it. The caller closes it.
 */
export async function startProxy(brokers: string) {
  const interceptors = new Set<{ api: number; interceptor: Interceptor }>();
  const requests: Omit<ProxiedRequest, "body">[] = [];
  const sockets = new Set<Socket>();
  const clients = new Set<Socket>();
  const working = new Set<string>();
  let connections = 0;

  const fronts = brokers.split(",").map((address) => {
    const front = { port: Number(address.split(":")[1]), ownPort: 0, cut: null, server: createServer() };
    front.server.on("connection", (client) => relay(front, client));
    return front;
  });
  for (const front of fronts) {
    await once(front.server.listen(0, "127.0.0.1"), "listening");
    front.ownPort = (front.server.address() as AddressInfo).port;
  }

  function readdress(answer: Buffer) {
    for (const { port, ownPort } of fronts) {
      const address = Buffer.concat([Buffer.from("127.0.0.1"), int32(port)]);
      for (let at = answer.indexOf(address); at >= 0; at = answer.indexOf(address, at + 1))
        answer.writeInt32BE(ownPort, at + address.length - 4);
    }
    return answer;
  }

  async function relay(front, client: Socket) {
    const connection = connections++;
    const broker = connect(front.port, "127.0.0.1");
    for (const socket of [client, broker]) {
      sockets.add(socket.setNoDelay().on("error", () => {}));
      socket.on("close", () => sockets.delete(socket));
    }
    clients.add(client.on("close", () => clients.delete(client)));
    // Nothing crosses a cut, not even a hang-up.
    let held = front.cut?.over;
    const onCut = () => (held = Promise.all([held, front.cut.over]));
    front.server.on("cut", onCut).setMaxListeners(0);
    const hangUp = (other: Socket) => Promise.resolve(held).then(() => other.destroy());
    broker.on("close", () => hangUp(client));
    client.on("close", () => hangUp(broker)).on("close", () => front.server.off("cut", onCut));
    const answers = framesOf(broker);
    try {
      // One request at a time, as a broker takes them.
      for await (const frame of framesOf(client)) {
        const header = frame.subarray(0, 10 + Math.max(frame.readInt16BE(8), 0));
        const about = { api: frame.readInt16BE(0), version: frame.readInt16BE(2), connection };
        requests.push(about);
        if (about.api !== API.apiVersions && about.api !== API.metadata)
          working.add(header.toString("utf8", 10));
        let send = async (body: Buffer) => {
          await held;
          broker.write(framed(header, body));
          const answer = (await answers.next()).value.subarray(4);
          return about.api === API.metadata || about.api === API.findCoordinator ? readdress(answer) : answer;
        };
        for (const { api, interceptor } of interceptors) {
          const inner = send;
          if (api === about.api)
            send = (body) => interceptor({ ...about, body }, (other = body) => inner(other));
        }
        const answer = await send(frame.subarray(header.length));
        await held;
        client.write(framed(frame.subarray(4, 8), answer));
      }
    } catch {
      await hangUp(client);
    }
  }

  /** Gives a function that ends it. An interceptor that throws closes the connection. */
  function intercept(api: number, interceptor: Interceptor) {
    const entry = { api, interceptor };
    interceptors.add(entry);
    return () => void interceptors.delete(entry);
  }

  return {
    brokers: fronts.map(({ ownPort }) => `127.0.0.1:${ownPort}`).join(),
    /** All that clients have sent. */
    requests,
    /** The ids of the clients that have gone on from greetings and metadata to other requests. */
    working,
    intercept,

    /** Sends a TCP reset to every client, and says how many connections that ended. */
    reset() {
      const ended = clients.size;
      for (const client of clients) client.resetAndDestroy();
      return ended;
    },

    /**
     * Silences one broker, by its place in the list, or all, and gives the function that repairs it. After that the
     * old connections go on where they were, or with `"dead"` stay silent for good, as when a firewall forgot them.
     */
    cut(which?: number) {
      const chosen = which === undefined ? fronts : [fronts[which]];
      let revive: () => void;
      const cut = { over: new Promise<void>((resolve) => (revive = resolve)) };
      for (const front of chosen) {
        front.cut = cut;
        front.server.emit("cut");
      }
      return (oldConnections: "alive" | "dead" = "alive") => {
        for (const front of chosen) if (front.cut === cut) front.cut = null;
        if (oldConnections === "alive") revive();
      };
    },

    /** Flips the lowest bit of the byte `shift` after `text`, in the next `times` fetches that hold it. */
    flipBit(text: string | Buffer, { times = 1, shift = 0 } = {}) {
      const flips = { connections: [] };
      intercept(API.fetch, async ({ connection }, forward) => {
        const answer = await forward();
        const at = answer.indexOf(text);
        if (at < 0 || flips.connections.length >= times) return answer;
        flips.connections.push(connection);
        answer[at + shift] ^= 1;
        return answer;
      });
      return flips;
    },

    /** Offers only these `[oldest, newest]` versions of some APIs, and hangs up on others as a broker does. */
    narrow(ranges: Record<number, [number, number]>) {
      intercept(API.apiVersions, async (_, forward) => {
        // As laid out up to version 2, the newest that kafkajs asks for.
        const answer = await forward();
        for (let at = 6; at < 6 + 6 * answer.readInt32BE(2); at += 6)
          ranges[answer.readInt16BE(at)]?.forEach(
            (version, n) => void answer.writeInt16BE(version, at + 2 + 2 * n),
          );
        return answer;
      });
      for (const [api, [oldest, newest]] of Object.entries(ranges)) {
        intercept(Number(api), ({ version }, forward) =>
          version < oldest || version > newest ? Promise.reject(new Error("Unsupported version")) : forward(),
        );
      }
    },

    close() {
      for (const socket of sockets) socket.destroy();
      for (const { server } of fronts) server.close();
    },
  };
}
