import type { Cluster } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import { safeLine } from "../connection.js";
import { controllerOf } from "./protocol/cluster.js";
import { CREATE_TOPICS, createTopicsRequest, DEFAULT_REPLICATION_FROM } from "./protocol/create-topics.js";
import { describeConfigs } from "./protocol/describe-configs.js";
import { errorOfCode, KAFKA_ERROR } from "./protocol/refusal.js";
import { agreeVersion, ask, type RawBroker } from "./protocol/request.js";
import type { KafkaAccess } from "./session.js";

export interface TopicSpec {
  readonly topic: string;
  readonly partitions: number;
  /** Whether only the last record of each key is needed. */
  readonly compacted?: boolean;
  /** Whether compaction may stand in for unlimited retention, where a cluster forbids that. */
  readonly mayCompact?: boolean;
  /** What happens if its records expire, for the warning where a cluster allows no way to keep them. */
  readonly ifExpired?: string;
}

type Settings = Readonly<Record<string, string>>;

const DELETE = { "cleanup.policy": "delete" };
const COMPACT = { "cleanup.policy": "compact" };
const ANY_AGE = { "retention.ms": "-1" };
const ANY_SIZE = { "retention.bytes": "-1" };
const REFUSALS_OF_SETTINGS: readonly number[] = [KAFKA_ERROR.policyViolation, KAFKA_ERROR.invalidConfig];

/** The settings to ask for, best first. Retention does not apply to a topic that is only compacted. */
function choicesFor({ compacted, mayCompact }: TopicSpec): Settings[] {
  const unlimited = { ...DELETE, ...ANY_AGE, ...ANY_SIZE };
  const limited = [{ ...DELETE, ...ANY_AGE }, { ...DELETE, ...ANY_SIZE }, DELETE];
  if (compacted) return [{ ...unlimited, ...COMPACT }, COMPACT, unlimited, ...limited];
  return [unlimited, ...(mayCompact ? [COMPACT] : []), ...limited];
}

/** Creates topics that keep their records for good, or else for as long as the cluster allows, with a warning. */
export async function makeTopics(
  access: KafkaAccess,
  cluster: Cluster,
  specs: readonly TopicSpec[],
): Promise<void> {
  const controller = await controllerOf(cluster);
  const replicationFactor = await replicationOf(access, controller);
  const firstReasons = new Map<string, string>();
  for (let choice = 0, left = specs; left.length > 0; choice++) {
    const asked = left.map((spec) => ({ ...spec, replicationFactor, settings: choicesFor(spec)[choice] }));
    const answers = await ask(controller, createTopicsRequest(asked));
    const refused: TopicSpec[] = [];
    const failures: Error[] = [];
    for (const spec of asked) {
      const { topic } = spec;
      const [{ code, reason }] = answers.filter((answer) => answer.topic === topic);
      if (code === 0) warnOfLimits(access, spec, firstReasons.get(topic) ?? "");
      else if (REFUSALS_OF_SETTINGS.includes(code) && choice + 1 < choicesFor(spec).length)
        refused.push(spec);
      else if (code !== KAFKA_ERROR.topicExists)
        failures.push(errorOfCode(code, { topic, right: "Create", reason }));
      if (choice === 0) firstReasons.set(topic, reason);
    }
    if (failures.length > 0) throw failures[0];
    left = refused;
  }
}

function warnOfLimits(
  { log, connection }: KafkaAccess,
  { topic, ifExpired, settings }: TopicSpec & { readonly settings: Settings },
  reason: string,
): void {
  const limits = Object.keys({ ...ANY_AGE, ...ANY_SIZE }).filter((name) => !(name in settings));
  if (limits.length === 0 || settings["cleanup.policy"] === "compact") return;
  log.warn(
    `Kafka refused to keep topic "${topic}" for good (${safeLine(reason, connection) || "it gave no reason"}), so it has the cluster's default ${limits.join(" and ")}. If its records expire, ${ifExpired ?? "whoever still needs them cannot read them"}: raise that as far as the cluster allows.`,
  );
}

async function replicationOf({ connection }: KafkaAccess, controller: RawBroker): Promise<number> {
  const version = await agreeVersion(controller, CREATE_TOPICS);
  if (version === null) {
    throw new BasketflowError(
      "KAFKA_FAILED",
      `Kafka at ${connection.brokers.join(",")} offers no CreateTopics request that basketflow knows: make the topics beforehand, as docs/topics.md lists them.`,
    );
  }
  if (connection.replicationFactor > 0 || version >= DEFAULT_REPLICATION_FROM)
    return connection.replicationFactor;
  const name = "default.replication.factor";
  const factor = Number((await describeConfigs(controller, { names: [name] }))?.get(name));
  if (factor > 0) return factor;
  throw new BasketflowError(
    "BAD_OPTION",
    `Kafka at ${connection.brokers.join(",")} neither applies its default replication factor to a new topic nor shows it: pass --replication-factor, such as 3.`,
  );
}
