import { BasketflowError } from "../../../schemas/errors.js";
import { readableAddress } from "../network/dial.js";
import { type ConnectionPool, exchange } from "./exchange.js";
import { WireReader, WireWriter } from "./wire.js";

/** One of Kafka's requests, with the versions of it that we can write and read. */
export interface Api {
  readonly name: string;
  readonly key: number;
  readonly oldest: number;
  readonly newest: number;
  readonly flexibleFrom: number;
}

export interface Request<Answer> {
  readonly api: Api;
  write(out: WireWriter, version: number): void;
  /** `pause` takes the time for which a quota asks us to send nothing more. */
  read(answer: WireReader, version: number, pause: (ms: number) => void): Answer;
}

type Versions = Readonly<Record<number, { minVersion: number; maxVersion: number } | undefined>>;

export interface RawBroker {
  readonly nodeId: number | null;
  readonly brokerAddress: string;
  readonly connectionPool: ConnectionPool;
  apiVersions(): Promise<Versions>;
}

/** kafkajs takes the first broker's versions for those of all, which is wrong during an upgrade. */
const versionsOf = new WeakMap<RawBroker, Versions>();

/** The newest version that both sides know, or null. */
export async function agreeVersion(broker: RawBroker, api: Api): Promise<number | null> {
  if (!versionsOf.has(broker)) versionsOf.set(broker, await broker.apiVersions());
  const { minVersion = 0, maxVersion = -1 } = versionsOf.get(broker)?.[api.key] ?? {};
  const version = Math.min(api.newest, maxVersion);
  return version >= Math.max(api.oldest, minVersion) ? version : null;
}

function noVersion(broker: RawBroker, { name, key, oldest, newest }: Api): BasketflowError {
  const theirs = versionsOf.get(broker)?.[key];
  const offer = theirs
    ? `${name} in versions ${theirs.minVersion} to ${theirs.maxVersion}`
    : `no ${name} request`;
  const cure =
    theirs && theirs.minVersion > newest ? "upgrade basketflow" : "use a cluster that offers one of those";
  return new BasketflowError(
    "KAFKA_FAILED",
    `Kafka at ${readableAddress(broker.brokerAddress)} offers ${offer}, and basketflow needs one of ${oldest} to ${newest}: ${cure}.`,
  );
}

/** Sends a request of ours over one of kafkajs's connections. */
export async function ask<Answer>(broker: RawBroker, { api, write, read }: Request<Answer>): Promise<Answer> {
  const version = await agreeVersion(broker, api);
  if (version === null) throw noVersion(broker, api);
  const isFlexible = version >= api.flexibleFrom;
  // kafkajs knows only the old headers. The flexible ones are those with tagged fields at their end.
  const body = new WireWriter(isFlexible).endStruct();
  write(body, version);
  body.endStruct();
  const header = { apiKey: api.key, apiVersion: version, apiName: api.name };
  const { answer, pause } = await exchange(broker.connectionPool, header, body.finish());
  const reader = new WireReader(answer, isFlexible);
  reader.endStruct();
  return read(reader, version, pause);
}

/** Groups things by their topic, as every request wants them. */
export function byTopic<T extends { readonly topic: string }>(items: readonly T[]): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.get(item.topic)?.push(item) ?? groups.set(item.topic, [item]);
  return [...groups.values()];
}
