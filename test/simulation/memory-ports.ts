import { createLog } from "../../infra/monitoring/log.js";
import type { Ports } from "../../infra/ports.js";
import { codecsOver } from "../../infra/registry/codec.js";
import type { Actor } from "./actor.js";
import { Group } from "./group.js";
import { Logs } from "./logs.js";
import { memoryProducer } from "./memory-producer.js";
import { MemoryRegistry } from "./memory-registry.js";

/** What the simulated processes share, in place of Kafka. */
export class MemoryCluster {
  readonly logs: Logs;
  readonly groups = new Map<string, Group>();

  readonly registry: MemoryRegistry | null;

  constructor(
    readonly world,
    hasRegistry: boolean,
  ) {
    this.registry = hasRegistry ? new MemoryRegistry(world) : null;
    this.logs = new Logs(world);
  }

  portsFor(actor: Actor, onLog = (_entry) => {}): Ports {
    return {
      reader: this.readerFor(actor),
      producer: memoryProducer(actor, this.logs),
      admin: this.adminFor(actor),
      join: (spec) => this.groupOf(spec.groupId, spec.topic).join(actor, spec),
      clock: clockFor(actor),
      codecs: codecsOver(this.registry?.storeFor(actor) ?? null),
      log: createLog((entry) => {
        if (actor.state !== "dead") actor.trace(`${entry.level}: ${entry.message}`);
        onLog(entry);
      }),
      patienceMs: 600_000,
    };
  }

  private groupOf(name, topic) {
    if (!this.groups.has(name))
      this.groups.set(name, new Group(this.world, name, this.logs.partitionsOf(topic)));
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
      ends: (topic) => logs.partitionsOf(topic).map(({ end }) => end),
      partitionCount: (topic) => logs.partitionsOf(topic).length,
      isVisible: (topic) => logs.has(topic),
      topicId: (topic) => topic,
      isCompacted: () => false,
      cleanupOf: () => ({ isCompacted: false, limits: [] }),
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
    epochMs: () => actor.world.now,
    sleep: (ms, signal) =>
      new Promise((resolve, reject) => {
        const abort = () => reject(signal.reason);
        if (signal.aborted) return abort();
        signal.addEventListener("abort", abort);
        actor.later(ms, () => resolve(signal.removeEventListener("abort", abort)));
      }),
  };
}
