import type { Socket } from "node:net";
import { requestInFlight } from "../kafkajs-fixes.js";

/** Requests that a healthy broker holds back on purpose, and for how many seconds at most. */
const HELD_BACK: Readonly<Record<string, number>> = {
  Produce: 25,
  CreateTopics: 25,
  JoinGroup: 70,
  SyncGroup: 70,
};

/** One socket, and how long it has been silent. */
export class Line {
  quietSeconds: number = 0;
  /** For how long an answer has been owed with no byte of it coming. */
  owedSeconds: number = 0;
  private wasHeard: boolean = false;

  constructor(private readonly socket: Socket) {
    socket.on("data", () => {
      this.wasHeard = true;
      this.quietSeconds = 0;
      this.owedSeconds = 0;
    });
  }

  tick(): void {
    // kafkajs is done with it, and would wait for ever for a silent peer to close its half.
    if (this.socket.writableEnded) this.socket.destroy();
    this.quietSeconds++;
    if (!this.wasHeard || requestInFlight(this.socket) !== null) this.owedSeconds++;
  }

  isOverdue(patienceSeconds: number): boolean {
    return this.owedSeconds > Math.max(patienceSeconds, HELD_BACK[requestInFlight(this.socket) ?? ""] ?? 0);
  }

  cut(): void {
    giveUp(this.socket);
  }
}

/** With an error, so that kafkajs hears of it, fails its requests and clears its timers. */
export function giveUp(socket: Socket): void {
  socket.destroy(new Error("Connection timeout"));
}
