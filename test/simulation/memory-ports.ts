import { createLog } from "../../infra/monitoring/log.js";
import type { Ports } from "../../infra/ports.js";
import { createCodec, createDecoder } from "../../infra/registry/codec.js";
import type { Actor } from "./actor.js";
import { Group } from "./group.js";
import { Logs } from "./logs.js";
import { memoryProducer } from "./memory-producer.js";

/** Making a codec compiles its schema, which would take most of a run's time. */
function bySchema(make) {
  const made = new Map();
  return (schema) => made.get(schema) ?? made.set(schema, make({ registry: null }, schema)).get(schema);
}
export const decoderOf = bySchema(createDecoder);
export const encoderOf = bySchema((connection, schema) => createCodec(connection, "", schema));

/** What the simulated processes share, in place of Kafka. */
export class MemoryCluster {
  readonly logs: Logs;
  readonly groups = new Map<string, Group>();

  constructor(readonly world) {
    this.logs = new Logs(world);
  }

  portsFor(actor: Actor): Ports {
    return {
      reader: this.readerFor(actor),
      producer: memoryProducer(actor, this.logs),
      admin: this.adminFor(actor),
      join: (spec) => this.groupOf(spec.groupId, spec.topic).join(actor, spec),
      clock: clockFor(actor),
      codecs: { usesRegistry: false, encoder: (_, schema) => encoderOf(schema), decoder: decoderOf },
      log: createLog(({ level, message }) => actor.state === "dead" || actor.trace(`${level}: ${message}`)),
      patienceMs: 600_000,
    };
  }

  private groupOf(name, topic) {
    if (!this.groups.has(name))
      this.groups.set(name, new Group(this.world, name, this.logs.partitionsOf(topic).length));
    return this.groups.get(name);
  }

  private readerFor(actor) {
    const { logs } = this;
    async function* follow(start, signal) {
      for (let { offset } = start; !signal.aborted; ) {
        const fetched = await actor.call("fetch", () => logs.fetch({ ...start, offset }));
        if (signal.aborted) return;
        offset = fetched.next;
        yield fetched;
      }
    }
    async function* between(start, end, signal) {
      if (start.offset >= end) return;
      for await (const { records, next } of follow(start, signal)) {
        yield records.filter(({ offset }) => offset < end);
        if (next >= end) return;
      }
      signal.throwIfAborted();
    }
    return { follow, between };
  }

  private adminFor(actor) {
    const { logs, groups } = this;
    const calls = {
      exists: (topic) => logs.has(topic),
      ensure: (specs) => specs.map((spec) => logs.create(spec)),
      ranges: (topic) => logs.partitionsOf(topic).map(({ start, end }) => ({ start, end })),
      partitionCount: (topic) => logs.partitionsOf(topic).length,
      isCompacted: () => false,
      commits: (group, topic) =>
        logs.partitionsOf(topic).map((_, partition) => groups.get(group)?.commits.get(partition) ?? null),
      purge: (topic, offsets) => logs.purge(topic, offsets),
    };
    const remote = ([name, serve]) => [name, (...args) => actor.call(name, () => serve(...args))];
    return Object.fromEntries(Object.entries(calls).map(remote));
  }
}

function clockFor(actor) {
  return {
    now: () => actor.world.now,
    sleep: (ms, signal) =>
      new Promise((resolve, reject) => {
        const abort = () => reject(signal.reason);
        if (signal.aborted) return abort();
        signal.addEventListener("abort", abort);
        actor.later(ms, () => resolve(signal.removeEventListener("abort", abort)));
      }),
  };
}
