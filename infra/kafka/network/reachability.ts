import type { Socket } from "node:net";
import type { ISocketFactory } from "kafkajs";
import type { Connection } from "../../connection.js";
import type { Log } from "../../monitoring/log.js";
import { BrokerWatch, SILENCE_SECONDS } from "./broker-watch.js";
import { dial, readableAddress } from "./dial.js";
import { Pulse } from "./pulse.js";

/** A leader that moves makes calls fail for a moment, which is no reason to be taken out of service. */
const BRIEF_OUTAGE_SECONDS = 3;
const WARNING_EVERY_MS = 60_000;

/**
 * Watches every connection of a run, since a cut network sends no error. Time is counted in ticks of a second and
 * not by the clock, so that a process that was busy or frozen does not blame the broker for it.
 */
export class Reachability {
  private readonly watches: Map<string, BrokerWatch> = new Map();
  private readonly pulses: Pulse[] = [];
  /** The calls that are being tried again, each with the seconds since it first failed, and why it last did. */
  private readonly outages: Map<object, { seconds: number; warning: string }> = new Map();
  private readonly ticker: NodeJS.Timeout = setInterval(() => this.tick(), 1000).unref();
  private quietSeconds: number = 0;
  private isUp: boolean = true;
  private warnedAt: number = -Infinity;

  constructor(
    private readonly connection: Connection,
    private readonly log: Log,
  ) {
    for (const address of connection.brokers) this.watchOf(address);
  }

  readonly dial: ISocketFactory = (target) =>
    this.watchOf(readableAddress(`${target.host}:${target.port}`)).open(() => this.listenTo(dial(target)));

  isReachable(): boolean {
    return this.isUp;
  }

  noteOutage(outage: object, warning: string): void {
    this.outages.set(outage, { seconds: this.outages.get(outage)?.seconds ?? 0, warning });
  }

  endOutage(outage: object): void {
    this.outages.delete(outage);
  }

  close(): void {
    clearInterval(this.ticker);
    for (const pulse of this.pulses) pulse.close();
  }

  /** Every client of a run meets the same outage, and one warning does for them all. */
  private warn(message: string): void {
    if (Date.now() - this.warnedAt < WARNING_EVERY_MS) return;
    this.warnedAt = Date.now();
    this.log.warn(message);
  }

  private listenTo(socket: Socket): Socket {
    return socket.on("data", () => {
      this.quietSeconds = 0;
    });
  }

  private watchOf(address: string): BrokerWatch {
    const known = this.watches.get(address);
    if (known !== undefined) return known;
    const watch: BrokerWatch = new BrokerWatch(() => void pulse.take());
    const pulse = new Pulse({ ...this.connection, brokers: [address] }, (target) =>
      watch.listenTo(this.listenTo(dial(target))),
    );
    this.pulses.push(pulse);
    this.watches.set(address, watch);
    return watch;
  }

  private tick(): void {
    for (const watch of this.watches.values()) watch.tick(this.quietSeconds > 0);
    for (const outage of this.outages.values()) if (++outage.seconds > 1) this.warn(outage.warning);
    const isAllSilent = ++this.quietSeconds > SILENCE_SECONDS;
    const silent = [...this.watches].filter(([, watch]) => isAllSilent || watch.isSilent());
    if (silent.length > 0) {
      this.warn(
        `Kafka at ${silent.map(([address]) => address).join(",")} has not answered for ${SILENCE_SECONDS} seconds: check the network and the broker. Work goes on when it answers.`,
      );
    }
    const wasUp = this.isUp;
    // Once down, it stays so until every call has got through.
    const allowed = wasUp ? BRIEF_OUTAGE_SECONDS : 0;
    this.isUp = silent.length === 0 && [...this.outages.values()].every(({ seconds }) => seconds <= allowed);
    if (wasUp || !this.isUp) return;
    this.warnedAt = -Infinity;
    this.log.info("Kafka answers again.");
  }
}
