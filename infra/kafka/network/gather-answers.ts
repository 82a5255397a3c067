/// <reference path="../kafkajs-internals.d.ts" />
import type { Socket } from "node:net";
import Connection from "kafkajs/src/network/connection.js";

interface Unfinished {
  readonly answer: Buffer;
  filled: number;
}

const LENGTH_BYTES = 4;
/** Fetches ask for less than this. A length beyond it is left to kafkajs, which takes no memory on trust. */
const LONGEST_ANSWER = 32 << 20;

/**
 * kafkajs keeps each piece of an answer as it came from the socket, and joins them at the end. This copies them
 * straight to their place, so that all sockets can read into one buffer, and leave no garbage.
 */
export function gatherAnswersInPlace(): void {
  const processData = Connection.prototype.processData;
  const unfinished = new WeakMap<Socket, Unfinished>();
  Connection.prototype.processData = function (this: Connection, piece: Buffer): void {
    const socket = this.socket as Socket;
    let next = unfinished.get(socket);
    if (next === undefined) {
      const isAtStart =
        this.bytesBuffered === 0 && this.authHandlers === null && piece.length >= LENGTH_BYTES;
      const length = isAtStart ? LENGTH_BYTES + piece.readUInt32BE(0) : 0;
      if (length <= piece.length || length > LONGEST_ANSWER) {
        processData.call(this, Buffer.from(piece));
        return;
      }
      next = { answer: Buffer.allocUnsafe(length), filled: 0 };
      unfinished.set(socket, next);
    }
    const taken = piece.copy(next.answer, next.filled);
    next.filled += taken;
    if (next.filled < next.answer.length) return;
    unfinished.delete(socket);
    // With an empty piece left from the last answer, kafkajs would copy this one to join them.
    this.chunks = [];
    processData.call(this, next.answer);
    if (taken < piece.length) this.processData(piece.subarray(taken));
  };
}
