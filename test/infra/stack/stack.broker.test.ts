import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { addStackCommand } from "../../../cli/commands/stack.js";
import { resolveConnection } from "../../../infra/connection.js";
import { createCodec, createDecoder } from "../../../infra/registry/codec.js";
import { isRunning, stopJava } from "../../../infra/stack/java-process.js";
import { type StackAddresses, stackDown, stackUp } from "../../../infra/stack/stack.js";
import { readState, writeState } from "../../../infra/stack/state.js";
import { killOnExit } from "../../support/kill-on-exit.js";
import { serve } from "../../support/loopback.js";
import { describeBroker } from "../../support/stack.js";
import { failureOf } from "../failure-of.js";
import { connected, follow, kafkaAt, newTopic } from "../kafka/clients.js";
import { CREDIT, credit } from "../registry/credit.js";

/** The addresses of a process's listening sockets, in the kernel's hexadecimal. */
function listeningOn(pid: number) {
  const open = spawnSync("ls", ["-l", `/proc/${pid}/fd`], { encoding: "utf8" }).stdout;
  return ["/proc/net/tcp", "/proc/net/tcp6"]
    .filter((table) => existsSync(table))
    .flatMap((table) => readFileSync(table, "utf8").split("\n"))
    .map((line) => line.trim().split(/\s+/))
    .filter((cells) => cells[3] === "0A" && open.includes(`socket:[${cells[9]}]`))
    .map((cells) => cells[1]);
}

describeBroker("the local stack", () => {
  let home: string;
  let first: StackAddresses[];
  const guards: (() => void)[] = [];

  async function up(options = {}) {
    const addresses = await stackUp(options);
    const { kafka, registry } = await readState(home);
    guards.push(killOnExit(kafka), killOnExit(registry));
    return addresses;
  }

  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), "basketflow stäck; "));
    vi.stubEnv("BASKETFLOW_HOME", home);
    first = await Promise.all([up({ anyPorts: true }), up({ anyPorts: true })]);
  });

  afterAll(async () => {
    await stackDown({ home });
    for (const release of guards) release();
    rmSync(home, { recursive: true });
  });

  it("starts once however many ask, and prints the same addresses as JSON", async () => {
    expect(first[1]).toEqual(first[0]);
    const before = await readState(home);
    const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    const program = new Command();
    addStackCommand(program);
    await program.parseAsync(["stack", "up", "--json"], { from: "user" });
    expect(write.mock.calls).toEqual([[`${JSON.stringify(first[0])}\n`]]);
    expect(await readState(home)).toEqual(before);
  });

  it.runIf(process.platform === "linux")("listens on its three loopback ports and no other", async () => {
    const { kafka, registry, ports } = await readState(home);
    const loopback = Object.values(ports).map(
      (port) => `0100007F:${port.toString(16).toUpperCase().padStart(4, "0")}`,
    );
    expect([...listeningOn(kafka.pid), ...listeningOn(registry.pid)].sort()).toEqual(loopback.sort());
  });

  it("is the connection of last resort, and lends its registry to no other brokers", async () => {
    const { brokers, registry } = first[0];
    expect(await resolveConnection({})).toMatchObject({ brokers: [brokers], registry: { url: registry } });
    expect(await resolveConnection({ registry: "none" })).toMatchObject({
      brokers: [brokers],
      registry: null,
    });
    expect(await resolveConnection({ brokers: "a:1" })).toMatchObject({ registry: null });
  });

  it("keeps topics and schemas through down and up, and moves off a port that was taken", async () => {
    const kafka = await kafkaAt({});
    const topic = await newTopic(kafka);
    const producer = await connected(kafka.producer());
    await producer.send({ topic, messages: [{ value: "kept" }] });
    await producer.disconnect();
    const value = (await createCodec(await resolveConnection({}), topic, CREDIT)).encode(credit);

    const stopped = await readState(home);
    expect([await stackDown(), await stackDown()]).toEqual([true, false]);
    expect([await isRunning(stopped.kafka), await isRunning(stopped.registry)]).toEqual([false, false]);
    expect((await failureOf(resolveConnection({}))).message).toMatch(/stack up/);

    const taken = await serve(createServer());
    const takenPort = Number(taken.split(":")[1]);
    await writeState(home, {
      ...stopped,
      ports: { ...stopped.ports, kafka: takenPort, controller: takenPort },
    });
    expect((await up()).brokers).not.toBe(taken);
    expect(await (await follow(await kafkaAt({}), topic))("kept")).toEqual(["kept"]);
    const decoder = createDecoder(await resolveConnection({}), CREDIT);
    await decoder.prepare([value]);
    expect(decoder.decode(value)).toEqual(credit);
  });

  it("starts only the server that died, which has lost no schema", async () => {
    const value = (
      await createCodec(await resolveConnection({}), "late", { ...CREDIT, doc: "Late." })
    ).encode(credit);
    const before = await readState(home);
    await stopJava(before.registry, "SIGKILL");
    await up();
    expect((await readState(home)).kafka).toEqual(before.kafka);
    const decoder = createDecoder(await resolveConnection({}), CREDIT);
    await decoder.prepare([value]);
    expect(decoder.decode(value)).toEqual(credit);
    const later = await createCodec(await resolveConnection({}), "later", { ...CREDIT, doc: "Later." });
    expect(later.header.readInt32BE(1)).toBeGreaterThan(value.readInt32BE(1));
  });
});
