import { createServer } from "node:net";
import { expect, it } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { createCodec } from "../../../infra/registry/codec.js";
import { avroSchema, markerRecord } from "../../../schemas/wire/records.js";
import { basketflow, jsonLines } from "../../support/command.js";
import { serve } from "../../support/loopback.js";
import { describeBroker, testStack, uniqueName } from "../../support/stack.js";
import { connected, kafkaAt, newTopic } from "../kafka/clients.js";
import { eventually, stackEnv, startWatched } from "./watch-command.js";

describeBroker("a watched job", () => {
  it("is ready once it has its partitions, counts what it read, and logs JSON lines", async () => {
    const [topic, name] = [uniqueName("rows"), uniqueName("job")];
    const job = await startWatched(`run --topic ${topic} --job ${name} --min-count 2 --threads 1`);
    expect(job.host).toMatch(/^127\.0\.0\.1:/);
    expect([(await job.get("/healthz")).status, (await job.get("/readyz")).status]).toEqual([200, 503]);

    await basketflow(`replay - --topic ${topic} --partitions 2`, {
      input: "a b\na b c\na\n",
      env: stackEnv(),
    });
    await eventually(async () => {
      expect((await job.get("/readyz")).status).toBe(200);
      const names = ["rows_total", "baskets_total", "itemsets_total", "consumer_lag_records", "open_windows"];
      expect(await Promise.all(names.map(job.valuesOf))).toEqual([[6], [3], [3], [0, 0], [0, 0]]);
    });

    job.child.kill("SIGTERM");
    const { stdout, stderr } = await job.ended;
    expect(stdout).toBe("");
    expect(jsonLines(stderr)).toContainEqual(
      expect.objectContaining({ level: "info", baskets: 3, itemsets: 3 }),
    );
  });

  it("shows a lag that grows while rows come with no watermark, and a window that then waits", async () => {
    const kafka = await kafkaAt(testStack());
    const topic = await newTopic(kafka);
    const codec = await createCodec(await resolveConnection(testStack()), topic, avroSchema("row"));
    const producer = await connected(kafka.producer());
    const send = (record) => producer.send({ topic, messages: [{ value: codec.encode(record) }] });
    const items = [{ id: "a", label: null }];
    let time = 0;
    const worker = await startWatched(
      `run --topic ${topic} --job ${uniqueName("job")} --role worker --window tumbling:10 --min-count 1`,
    );

    await eventually(async () => {
      time += 10;
      await send({ ...markerRecord(time, null), kind: "ROW", basket: `at ${time}`, items });
      expect((await worker.valuesOf("watermark_lag_windows"))[0]).toBeGreaterThanOrEqual(2);
      // In here, as a starved worker loses its partition, and that partition's gauges, for a moment.
      expect(await worker.valuesOf("window_wait_seconds")).toEqual([0]);
    });

    await send(markerRecord(time, null));
    await eventually(async () => {
      expect(await worker.valuesOf("watermark_lag_windows")).toEqual([0]);
      expect((await worker.valuesOf("window_wait_seconds"))[0]).toBeGreaterThan(0);
    });
  });

  it("stops with one line when its port is in use", async () => {
    const [, port] = (await serve(createServer())).split(":");
    const args = `run --topic ${uniqueName("rows")} --job ${uniqueName("job")} --min-count 2 --metrics-port ${port}`;
    const { status, stderr } = await basketflow(args, { env: stackEnv() });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error: Cannot serve metrics on 127\.0\.0\.1:\d+ .*--metrics-port.*\n$/);
  });
});
