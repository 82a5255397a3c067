import type { Cleanup, TopicSpec } from "../../infra/kafka/admin.js";
import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";

export interface OwnTopic extends TopicSpec {
  /** Whether expiry would lose something for good and with no error, rather than stop a job with one. */
  readonly mustLast?: boolean;
  /** Whether the job deletes its oldest records, though they have keys. */
  readonly isTrimmed?: boolean;
}

interface Flaw {
  readonly message: string;
  /** `fatal`: nothing can work. `unfit`: it works for now, but nothing new should be begun on it. */
  readonly weight: "fatal" | "unfit" | "risky";
}

/** Holds those of the topics that exist against what they are for. `refuse` is the least flaw that is an error. */
export async function checkTopics(
  { admin, log }: Ports,
  topics: readonly OwnTopic[],
  refuse: "fatal" | "unfit",
): Promise<void> {
  const flaws: Flaw[] = [];
  const unseen: string[] = [];
  for (const own of topics) {
    if (!(await admin.exists(own.topic))) continue;
    flaws.push(...partitionFlaws(own, await admin.partitionCount(own.topic)));
    const cleanup = await admin.cleanupOf(own.topic);
    if (cleanup === null) unseen.push(own.topic);
    else flaws.push(...cleanupFlaws(own, cleanup));
  }
  const refused = flaws.filter(({ weight }) => weight === "fatal" || weight === refuse);
  if (refused.length > 0)
    throw new BasketflowError("STREAM_CONFLICT", refused.map(({ message }) => message).join(" "));
  for (const { message } of flaws) log.warn(message);
  if (unseen.length > 0) log.warn(uncheckable(unseen));
}

export function uncheckable(topics: readonly string[]): string {
  return `Kafka does not show the settings of ${topics.map((topic) => `"${topic}"`).join(", ")}, so retention and compaction go unchecked: give this user the right DescribeConfigs, or hold them against docs/topics.md yourself.`;
}

function partitionFlaws({ topic, partitions }: OwnTopic, found: number): Flaw[] {
  if (found === partitions) return [];
  const message = `Topic "${topic}" has ${found} partition${found === 1 ? "" : "s"}, and should have ${partitions}`;
  return found < partitions
    ? [{ weight: "fatal", message: `${message}, one for each of the rows': raise it to that.` }]
    : [
        {
          weight: "unfit",
          message: `${message}: before it is first used, delete it or make it again with ${partitions}.`,
        },
      ];
}

function cleanupFlaws(own: OwnTopic, { isCompacted, limits }: Cleanup): Flaw[] {
  const { topic, ifExpired, mustLast } = own;
  const hasKeys = own.compacted || own.mayCompact;
  if (isCompacted && !hasKeys) {
    const why = own.isTrimmed ? "the job must delete its oldest records" : "its records have no key";
    const message = `Topic "${topic}" is compacted, but ${why}: set its cleanup.policy=delete.`;
    return [{ weight: "fatal", message }];
  }
  if (limits.length === 0 || ifExpired === undefined) return [];
  const unlimited = limits.map((limit) => limit.replace(/=.*/, "=-1")).join(" and ");
  // Records that were written with no key would be lost to compaction.
  const orCompact = own.compacted
    ? ", or cleanup.policy=compact"
    : own.mayCompact
      ? ", or cleanup.policy=compact while it is empty"
      : "";
  const message = `Topic "${topic}" has ${limits.join(" and ")}, and if its records expire, ${ifExpired}: set ${unlimited}${orCompact}.`;
  return [{ weight: mustLast ? "unfit" : "risky", message }];
}
