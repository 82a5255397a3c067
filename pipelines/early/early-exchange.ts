import type { Place, Ports } from "../../infra/ports.js";
import type { EarlyReply, EarlyRequest, InRound } from "../../operators/early-protocol.js";
import { isLoss } from "../../schemas/errors.js";
import type { Job } from "../job/job.js";
import { toMessage, toRecord } from "../topics/exchange-records.js";
import { type Joined, MessageJoiner, type Outgoing } from "../topics/message-parts.js";

// A record's `upTo` is its round here, and its subject is the view, the window's end and the message's own subject.

type Message = EarlyRequest | EarlyReply;

export async function sendEarly(
  { exchange, topics }: Job,
  { round, view, message }: InRound<Message>,
): Promise<void> {
  const { kind, partition } = message;
  const isRequest = kind === "peek" || kind === "wanted" || kind === "request";
  const to = isRequest
    ? { topic: topics.earlyRequests, partition }
    : { topic: topics.earlyCounts, partition: 0 };
  const { upTo, subject = "", ...record } = await recordOf(message);
  await exchange.channel.send(to, { ...record, upTo: round, subject: `${view} ${upTo} ${subject}` });
}

export async function* earlyInbox<Kind extends Message>(
  { exchange, ports }: Job,
  start: Place,
  signal: AbortSignal,
): AsyncGenerator<InRound<Kind>> {
  const joiner = new MessageJoiner();
  for await (const { records } of followPastLosses(ports, start, signal)) {
    for (const joined of exchange.channel.join(start, records, joiner)) {
      const [, view, upTo, subject] = /^(\S+) (\S+) (.*)$/.exec(joined.subject) ?? [];
      joiner.forgetUpTo(joined.upTo - 1);
      if (subject === undefined) continue;
      const message = messageIn({ ...joined, upTo: Number(upTo), subject }) as Kind;
      yield { round: joined.upTo, view: Number(view), message };
    }
  }
}

/** What has been trimmed from these topics is out of date, so it is not missed. */
export async function* followPastLosses(
  { admin, reader }: Ports,
  start: Place,
  signal: AbortSignal,
): ReturnType<Ports["reader"]["follow"]> {
  for (let { offset } = start; ; offset = (await admin.ranges(start.topic))[start.partition].start) {
    try {
      return yield* reader.follow({ ...start, offset }, signal);
    } catch (error) {
      if (!isLoss(error)) throw error;
    }
  }
}

async function recordOf(message: Message): Promise<Outgoing> {
  const about = { kind: "PROGRESS", partition: message.partition, upTo: 0 } as const;
  switch (message.kind) {
    case "peek":
      return { ...about, subject: "peek" };
    case "wanted":
      return { ...about, subject: "wanted", upTo: message.upTo };
    case "seen":
      return {
        ...about,
        subject: ["seen", message.presentEnd, ...message.ends].join(" "),
        upTo: message.closedUpTo,
      };
    default:
      return toRecord(message);
  }
}

function messageIn(joined: Joined): Message {
  if (joined.kind !== "PROGRESS") return toMessage(joined) as Message;
  const { partition, upTo } = joined;
  const [kind, ...times] = joined.subject.split(" ");
  if (kind !== "seen") return { kind: kind as "peek" | "wanted", partition, upTo };
  const [presentEnd, ...ends] = times.map(Number);
  return { kind, partition, closedUpTo: upTo, ends, presentEnd };
}
