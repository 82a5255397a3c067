import type { ServerResponse } from "node:http";
import type { WindowEntry } from "../../schemas/data/served.js";
import { Refusal } from "./requests.js";

export const MOST_LISTENERS = 1000;
/** Beyond what the system's own buffers take. */
const MOST_UNSENT_BYTES = 65_536;
/** Keeps proxies from closing a quiet stream, and finds the listeners that have gone. */
const HEARTBEAT_MS = 15_000;

/** Those who follow /api/events. One that does not read is dropped, and must ask for /api/windows when it is back. */
export class Listeners {
  private readonly streams: Set<ServerResponse> = new Set();
  private readonly heartbeat: NodeJS.Timeout = setInterval(() => this.send(":\n\n"), HEARTBEAT_MS).unref();
  private unsent: string = "";

  constructor(private readonly onDropped: () => void) {}

  get size(): number {
    return this.streams.size;
  }

  /** `takeOver` gives the response, once it is sure that there is room. */
  add(takeOver: () => ServerResponse): void {
    if (this.streams.size >= MOST_LISTENERS)
      throw new Refusal(503, `There are ${MOST_LISTENERS} listeners already.`);
    const stream = takeOver();
    stream.writeHead(200, {
      "content-type": "text/event-stream",
      "cache-control": "no-store",
      "x-accel-buffering": "no",
    });
    stream.write("retry: 1000\n\n");
    this.streams.add(stream.once("close", () => this.streams.delete(stream)));
  }

  tell(entry: WindowEntry): void {
    this.send(`event: window\ndata: ${JSON.stringify(entry)}\n\n`);
  }

  close(): void {
    clearInterval(this.heartbeat);
    for (const stream of this.streams) stream.end();
  }

  /** The events of one turn share a write. */
  private send(text: string): void {
    if (this.streams.size === 0) return;
    if (this.unsent === "") setImmediate(() => this.flush());
    this.unsent += text;
  }

  private flush(): void {
    const bytes = Buffer.from(this.unsent);
    this.unsent = "";
    for (const stream of this.streams) {
      if (stream.writableEnded) continue;
      if (stream.writableLength <= MOST_UNSENT_BYTES) stream.write(bytes);
      else if (this.streams.delete(stream.destroy())) this.onDropped();
    }
  }
}
