import { createMetrics } from "../../infra/monitoring/metrics.js";
import { createJobTopics } from "../../pipelines/job/create-topics.js";
import { Lifetime } from "../../pipelines/job/lifetime.js";
import { runJob } from "../../pipelines/job/run-job.js";
import { createCompute } from "../../pipelines/local/create-compute.js";
import { subscriber } from "../../pipelines/subscribe.js";
import { topicsOf } from "../../pipelines/topics/names.js";
import { checkOptions } from "../../schemas/options/check.js";
import { JOB_OPTIONS, jobSettingsOf, writeJobOptions } from "../../schemas/options/job-settings.js";
import { writeStored } from "../../schemas/wire/stored.js";
import { Actor } from "./actor.js";
import { TOPIC } from "./feed.js";
import { SOURCE } from "./user-feed.js";

export const JOB = "job";
const inline = createCompute(1, "may block");

/** Mining takes simulated time. What it is given is watched, to see later whether it was let go of. */
function computeFor(actor, watched) {
  const slowly = (work) =>
    new Promise((resolve) => actor.later(actor.world.latency(), () => resolve(work())));
  return {
    run: (name, ...args) => {
      if (name === "propose" || name === "sortItemsets") watched.push(new WeakRef(args[0].items));
      return slowly(() => inline.run(name, ...args));
    },
    search: (wanted) => slowly(() => inline.search(wanted)),
    pause: () => slowly(() => {}),
  };
}

/** The job's processes and its subscribers, with a supervisor that starts a process again if it dies. */
export class Crew {
  readonly processes = [];
  readonly subscribers = [];
  readonly failures = [];
  private starting = 0;

  constructor(
    private readonly cluster,
    private readonly scenario,
  ) {}

  get live() {
    return this.processes.filter(({ actor }) => actor.state !== "dead");
  }

  get hasEnded() {
    return this.starting === 0 && this.live.length === 0 && this.subscribers.every(({ isDone }) => isDone);
  }

  start(role, afterMs = 0) {
    this.starting++;
    this.cluster.world.after(afterMs, () => {
      this.starting--;
      this.run(role);
    });
  }

  kill(process, downForMs) {
    if (process.actor.state === "dead") return;
    process.actor.kill();
    this.start(process.role, downForMs);
  }

  /** As on SIGTERM. */
  stop(process, downForMs) {
    process.actor.do(() => {
      process.actor.trace("drains");
      process.lifetime.end().then(() => this.kill(process, downForMs));
    });
  }

  subscribe(from) {
    const actor = new Actor(this.cluster.world, `subscriber-${this.subscribers.length}`);
    const seen = { actor, from, windows: [], early: [], warnings: new Map(), isDone: false };
    this.subscribers.push(seen);
    const take = (update) => {
      actor.trace(`gets ${update.window?.end ?? "all"}${update.final === false ? " so far" : ""}`);
      if (update.final === false) seen.early.push({ ...update, afterFinal: seen.windows.at(-1) });
      else seen.windows.push(update);
    };
    const controller = new AbortController();
    const { options } = this.scenario;
    const onLog = ({ fields }) => seen.warnings.set(fields.kind, fields);
    subscriber(
      this.cluster.portsFor(actor, onLog),
      { job: JOB, from, early: "emitEvery" in options },
      controller.signal,
    )
      .then((updates) => updates.forEach(take))
      .catch((error) => {
        seen.wasOvertaken = "keepWindows" in options && error.message.includes("--keep-windows");
        if (!seen.wasOvertaken) this.failures.push(`${actor.name} failed: ${error.stack}`);
      })
      .finally(() => controller.abort(Object.assign(seen, { isDone: true })));
  }

  private run(role) {
    const { cluster, scenario } = this;
    const actor = new Actor(cluster.world, `${role}-${this.processes.length}`);
    const process = { actor, role, lifetime: new Lifetime(), metrics: createMetrics(), watched: [] };
    const { lifetime, metrics, watched } = process;
    this.processes.push(process);
    actor.trace("starts");
    const options = checkOptions(JOB_OPTIONS, scenario.options);
    const { timing, partBytes, source, partitions } = scenario;
    const means = {
      ports: cluster.portsFor(actor),
      compute: computeFor(actor, watched),
      metrics,
      timing,
      partBytes,
    };
    runJob(
      { job: JOB, topic: TOPIC, options, ...(source && { topic: SOURCE, time: source.clock, partitions }) },
      { ...means, role, exitAtEnd: true, stages: [] },
      lifetime,
    ).then(
      () => lifetime.end().then(() => actor.state === "dead" || actor.kill()),
      (error) => {
        if (!lifetime.signal.aborted && actor.state !== "dead")
          this.failures.push(`${actor.name} failed: ${error.stack}`);
      },
    );
  }
}

/** The job as the first release left it. */
export async function storeFirstEditionJob({ cluster, scenario: { options, partitions } }) {
  const ports = cluster.portsFor(new Actor(cluster.world, "first-release"));
  const topics = topicsOf(JOB);
  await createJobTopics(ports, topics, partitions);
  const value = writeStored("jobSettings", {
    ...{
      topic: TOPIC,
      startOffsets: Array(partitions).fill(0),
      usesRegistry: ports.codecs.usesRegistry,
      clock: null,
    },
    options: writeJobOptions(jobSettingsOf(checkOptions(JOB_OPTIONS, options), 1)),
  });
  await ports.producer.send(topics.settings, [{ partition: 0, key: null, value }]);
}
