import type { Announcement, Instruction, Received, Reply, Round } from "../../operators/protocol.js";
import { decodeLists, encodeLabelledLists, encodeLists } from "./lists.js";
import { digestOf, type Joined, type Outgoing } from "./message-parts.js";

export type Message = Announcement | Instruction | Reply;

/** Every partition is sent the same round, which is encoded once. */
const payloads: WeakMap<Round["lists"], Buffer> = new WeakMap();

function payloadOf(round: Round): Buffer {
  const payload = payloads.get(round.lists) ?? encodeLists(round);
  payloads.set(round.lists, payload);
  return payload;
}

/** A worker works the same id out from the request's record. */
export function idOfRound(round: Round): string {
  return `${round.question}/${digestOf(payloadOf(round))}`;
}

export async function toRecord(message: Message): Promise<Outgoing> {
  const about = { partition: message.partition, upTo: message.upTo };
  switch (message.kind) {
    case "proposal": {
      const { baskets, localMinCount, miner, declined } = message;
      const proposal = { baskets, localMinCount, miner, declined };
      return { kind: "PROPOSAL", ...about, proposal, payload: await encodeLabelledLists(message) };
    }
    case "proposedUpTo":
      return { kind: "PROGRESS", ...about };
    case "request":
      return { kind: "REQUEST", ...about, subject: message.question, payload: payloadOf(message) };
    case "finished":
      return { kind: "FINISHED", ...about };
    case "answer":
      return { kind: "ANSWER", ...about, subject: message.id, payload: await encodeLabelledLists(message) };
    case "gone":
      return { kind: "GONE", ...about, subject: message.id };
  }
}

export function toMessage({ kind, subject, proposal, digest, payload, ...about }: Joined): Received<Message> {
  switch (kind) {
    case "PROPOSAL": {
      const lists = decodeLists(payload, proposal?.declined === "panes");
      return { kind: "proposal", ...about, ...proposal, ...lists } as Received<Announcement>;
    }
    case "PROGRESS":
      return { kind: "proposedUpTo", ...about };
    case "REQUEST": {
      const question = subject as Round["question"];
      return { kind: "request", ...about, id: `${question}/${digest}`, question, ...decodeLists(payload) };
    }
    case "FINISHED":
      return { kind: "finished", ...about };
    case "ANSWER":
      return { kind: "answer", ...about, id: subject, ...decodeLists(payload, subject.startsWith("panes/")) };
    case "GONE":
      return { kind: "gone", ...about, id: subject };
  }
}
