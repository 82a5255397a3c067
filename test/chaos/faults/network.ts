import { setTimeout as sleep } from "node:timers/promises";
import { API } from "../../support/kafka-proxy.js";

// Each job has a proxy of its own, so these leave the jobs beside it alone.

async function cut({ proxy, random, landed, untilAllMadeContact }, which?: number) {
  await untilAllMadeContact();
  const repair = proxy.cut(which);
  // All outlast a session. The long ones also outlast the silence after which a broker is given up.
  await sleep(random.chance(0.3) ? random.between(10_500, 13_000) : random.between(2200, 4000));
  repair(random.chance(0.3) ? "dead" : "alive");
  await landed();
}

async function reset({ job, proxy, landed, untilAllMadeContact }) {
  await untilAllMadeContact();
  await job.until("a connection was reset", () => proxy.reset() > 0);
  await landed();
}

/** The bytes that a checksum covers in an answer's first whole batch, which is known by the shape of its header. */
function checkedBytesOf(answer: Buffer) {
  for (let at = 0; at + 61 <= answer.length; at++) {
    if (answer[at + 16] !== 2 || answer.readInt32BE(at) !== 0) continue;
    const end = at + 12 + answer.readInt32BE(at + 8);
    const [lastDelta, records] = [answer.readInt32BE(at + 23), answer.readInt32BE(at + 57)];
    if (end > at + 61 && end <= answer.length && records > 0 && records === lastDelta + 1)
      return answer.subarray(at + 21, end);
  }
}

async function flipBit({ job, proxy, random, landed }) {
  const [place, bit] = [random.below(2 ** 30), random.below(8)];
  let isFlipped = false;
  const stop = proxy.intercept(API.fetch, async (_, forward) => {
    const answer = await forward();
    const bytes = isFlipped ? undefined : checkedBytesOf(answer);
    if (bytes === undefined) return answer;
    bytes[place % bytes.length] ^= 1 << bit;
    isFlipped = true;
    return answer;
  });
  await job.until("a bit was flipped", () => isFlipped);
  stop();
  await landed();
}

export const NETWORK_FAULTS = {
  "network cut": (round) => cut(round),
  "network cut to one broker of three": (round) => cut(round, round.random.below(3)),
  "connections reset": reset,
  "bit flipped": flipBit,
};
