import type { Socket } from "node:net";
import { Line } from "./line.js";

/** A broker that leaves us waiting for this many seconds, on every connection, counts as lost. */
export const SILENCE_SECONDS = 10;
/** The wait that is allowed for a while after one was given up, in case the broker is only slow. */
export const LONG_SILENCE_SECONDS = 30;
const LENIENT_SECONDS = 120;
const NUDGE_EVERY_SECONDS = 3;

/** Tells a broker that is slow, or holds a request back, from one that is cut off. `tick` is its only clock. */
export class BrokerWatch {
  private readonly lines: Set<Line> = new Set();
  /** For how long we have wanted to hear from it, on any connection, and have not. */
  private unansweredSeconds: number = 0;
  private lenientSeconds: number = 0;
  private wasDialled: boolean = false;
  private isCutOff: boolean = false;

  /** `nudge` asks it something that a living broker answers at once, on a connection that is not busy. */
  constructor(private readonly nudge: () => void) {}

  /** Whether a client is waiting on it in vain. */
  isSilent(): boolean {
    return this.unansweredSeconds > SILENCE_SECONDS && this.owes();
  }

  /** While it is cut off, clients fail at once: they go to another broker, and are free when it is back. */
  open(dial: () => Socket): Socket {
    this.wasDialled = true;
    if (this.isCutOff) throw new Error("Connection timeout");
    const socket = this.listenTo(dial());
    const line = new Line(socket);
    this.lines.add(line);
    return socket.once("close", () => this.lines.delete(line));
  }

  /** A refusal or a hang-up is no silence either: clients hear of those by themselves. */
  listenTo(socket: Socket): Socket {
    const onSign = (): void => {
      this.unansweredSeconds = 0;
      this.isCutOff = false;
    };
    return socket
      .on("data", onSign)
      .on("end", onSign)
      .on("error", ({ code }: NodeJS.ErrnoException) => code?.startsWith("ECONN") && onSign());
  }

  /** `isAllQuiet` when no broker has said anything lately, so that even an idle one is worth asking. */
  tick(isAllQuiet: boolean): void {
    for (const line of this.lines) line.tick();
    const isWanted = isAllQuiet || this.owes() || (this.isCutOff && this.wasDialled);
    this.wasDialled = false;
    if (isWanted && ++this.unansweredSeconds % NUDGE_EVERY_SECONDS === 0) this.nudge();

    const patience = this.lenientSeconds-- > 0 ? LONG_SILENCE_SECONDS : SILENCE_SECONDS;
    const isLost = !this.isCutOff && this.unansweredSeconds > patience;
    if (!isLost && ![...this.lines].some((line) => line.isOverdue(patience))) return;
    this.isCutOff ||= isLost;
    this.lenientSeconds = LENIENT_SECONDS;
    // What killed one connection has likely killed the idle ones too, and each would cost another wait.
    for (const line of this.lines) if (isLost || line.quietSeconds > SILENCE_SECONDS) line.cut();
  }

  private owes(): boolean {
    return [...this.lines].some(({ owedSeconds }) => owedSeconds > 0);
  }
}
