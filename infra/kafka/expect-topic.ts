import { setTimeout as sleep } from "node:timers/promises";
import type { Cluster } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import { describeTopic, type TopicDescription } from "./protocol/metadata.js";

/** A broker hears of a new topic a moment after it is made, so one look proves nothing. */
const LOOKS = 13;
const LOOK_EVERY_MS = 250;

/** Describes a topic that is known to have existed, and throws if it is gone or no longer has the id given. */
export async function expectTopic(
  cluster: Cluster,
  topic: string,
  id: string | null,
): Promise<TopicDescription> {
  for (let look = 1; ; look++) {
    const found = await describeTopic(cluster, topic);
    if (found !== null && (id === null || found.id === null || found.id === id)) return found;
    if (look === LOOKS) {
      throw new BasketflowError(
        "STREAM_CONFLICT",
        `Topic "${topic}" was deleted${found === null ? "" : " and made anew"}, so what was read from it no longer applies: start a new job, under another --job.`,
      );
    }
    await sleep(LOOK_EVERY_MS);
  }
}
