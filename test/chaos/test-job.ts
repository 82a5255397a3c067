import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { Link } from "../../infra/kafka/link.js";
import { openKafka } from "../../infra/kafka/open-kafka.js";
import { createLog } from "../../infra/monitoring/log.js";
import { groupOf, rowsOf, topicsOf } from "../../pipelines/topics/names.js";
import { readJobSettings, readWorkerCommits } from "../../pipelines/topics/stored-state.js";
import { avroSchema, END_KEY } from "../../schemas/wire/records.js";
import { startCommand } from "../support/command.js";
import { uniqueName } from "../support/stack.js";

export const PARTITIONS = 4;
const PATIENCE_MS = 120_000;
const NEVER = new AbortController().signal;

async function connect(brokers, registry) {
  const kafka = await openKafka({ brokers, registry }, createLog(undefined), PATIENCE_MS);
  onTestFinished(() => kafka.close());
  return kafka;
}

/** A job on a real broker, the processes of the built command that run it, and ways to look at both. */
export class TestJob {
  readonly name = uniqueName("job");
  readonly topic = uniqueName("rows");
  readonly topics = topicsOf(this.name);
  readonly processes = [];
  private endIsNotBefore = 0;

  /** Its processes go through `via`, if that is given. The test's own clients never do. */
  static async open({ brokers, registry = "none", via = brokers }, flags: string) {
    const kafka = await connect(brokers, registry);
    return new TestJob(kafka, { BASKETFLOW_BROKERS: via, BASKETFLOW_REGISTRY: registry }, flags);
  }

  constructor(
    readonly kafka,
    private readonly env,
    private readonly flags,
  ) {}

  /** The topic that its workers read. */
  get rows() {
    return this.flags.includes("--item-column") ? rowsOf(this.name) : this.topic;
  }

  connectAgain() {
    return connect(this.kafka.connection.brokers.join(), this.env.BASKETFLOW_REGISTRY);
  }

  start(args: string) {
    const started = { ...startCommand(args.trim().split(/ +/), { env: this.env }), args };
    this.processes.push(started);
    return started;
  }

  run(role = "all", flags = "--exit-at-end") {
    const job = `--topic ${this.topic} --job ${this.name} --partitions ${PARTITIONS} ${this.flags}`;
    return Object.assign(this.start(`run ${job} --role ${role} --threads 1 --session-timeout 2s ${flags}`), {
      role,
    });
  }

  replay(input: string, flags = "") {
    return this.start(
      `replay ${input} --topic ${this.topic} --partitions ${PARTITIONS} --threads 1 ${flags}`,
    );
  }

  subscribe(flags = "") {
    return this.start(`subscribe --job ${this.name} --output jsonl --exit-at-end ${flags}`);
  }

  async kill(victim) {
    victim.child.kill("SIGKILL");
    await victim.ended;
  }

  /** Waits for a truthy value. A process that fails meanwhile, or a stall, fails the test with every log's tail. */
  async until(what: string, look) {
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(100)) {
      const failed = this.processes.find(hasFailed);
      if (failed) throw new Error(`A process failed before ${what}:\n${tailOf(failed)}`);
      const found = await look();
      if (found) return found;
    }
    throw new Error(`Waited in vain until ${what}:\n${this.processes.map(tailOf).join("\n")}`);
  }

  /** Its output, once it has ended with status 0. */
  async succeeded(started) {
    await this.until(`the end of ${started.args}`, () => !isAlive(started));
    const outcome = await started.ended;
    if (outcome.status !== 0) throw new Error(`A process failed:\n${tailOf(started)}`);
    return outcome;
  }

  exists() {
    return readJobSettings(this.kafka, this.name);
  }

  /** The processes in a role's consumer group, as the broker sees it. */
  async members(role) {
    return (await this.kafka.admin.members(groupOf(this.name, role))).map(({ client, partitions }) => {
      return { partitions, process: this.processes.find(({ child }) => client.endsWith(`-${child.pid}`)) };
    });
  }

  async owners(role) {
    const members = await this.members(role);
    return members
      .filter(({ partitions }) => partitions.length > 0)
      .map((member) => member.process)
      .filter(isAlive);
  }

  /** What Kafka does to groups that have been empty for a week. */
  async expireCommits() {
    const link = new Link(this.kafka, (kafka) => kafka.admin());
    for (const role of ["ingester", "worker", "reconciler"] as const) {
      await this.until(`no ${role} was left`, async () => (await this.members(role)).length === 0);
      const group = groupOf(this.name, role);
      await link.use(async (admin) => {
        if ((await admin.listGroups()).groups.some(({ groupId }) => groupId === group))
          await admin.deleteGroups([group]);
      });
    }
    await link.close();
  }

  workerCommits() {
    return readWorkerCommits(this.kafka, this.name, this.rows);
  }

  async length(topic: string) {
    return (await this.kafka.admin.ranges(topic)).reduce((sum, { end }) => sum + end, 0);
  }

  async records(topic: string, partition = 0, last = Infinity) {
    const { start, end } = (await this.kafka.admin.ranges(topic))[partition];
    const records = [];
    const from = { topic, partition, offset: Math.max(start, end - last) };
    for await (const batch of this.kafka.reader.between(from, end, NEVER)) records.push(...batch);
    return records;
  }

  async decoded(topic: string, schema, partition = 0) {
    const decoder = this.kafka.codecs.ownDecoder(avroSchema(schema));
    const values = (await this.records(topic, partition)).map(({ value }) => value);
    return values.map((value) => decoder.decode(value));
  }

  /** A reconciler that was replaced may write a few windows after the end. */
  async hasEnded() {
    const topic = this.topics.results;
    const [{ start, end }] = await this.kafka.admin.ranges(topic);
    const from = { topic, partition: 0, offset: Math.max(start, end - 2000, this.endIsNotBefore) };
    if (from.offset >= end) return false;
    for await (const batch of this.kafka.reader.between(from, end, NEVER))
      if (batch.some(({ key }) => String(key) === END_KEY)) return true;
    this.endIsNotBefore = end;
    return false;
  }

  async untilGrown(topic: string) {
    const before = await this.length(topic);
    await this.until(`${topic} grew`, async () => (await this.length(topic)) > before);
  }
}

export const isAlive = ({ child }) => child.exitCode === null && child.signalCode === null;

/** Tests end a process by SIGKILL or let it exit, so any other signal is a crash. */
const hasFailed = ({ child }) => child.exitCode || (child.signalCode ?? "SIGKILL") !== "SIGKILL";

function tailOf({ args, child, output }) {
  const lines = output.stderr.trimEnd().split("\n").slice(-6);
  return `[${child.pid}: ${child.exitCode ?? child.signalCode ?? "running"}] ${args}\n  ${lines.map((line) => line.slice(0, 400)).join("\n  ")}`;
}
