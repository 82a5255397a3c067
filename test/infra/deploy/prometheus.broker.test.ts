import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { userTopic } from "../../pipelines/ingest/user-topic.js";
import { environmentOf } from "../../pipelines/kafka/jobs.js";
import { startServing } from "../../pipelines/serve/serving.js";
import { folderWith } from "../../support/command.js";
import { STACK_PROGRAMS } from "../../support/missing-programs.js";
import { describeWith } from "../../support/programs.js";
import { testStack, uniqueName } from "../../support/stack.js";
import { connected, kafkaAt } from "../kafka/clients.js";
import { eventually, startWatched } from "../monitoring/watch-command.js";
import { committedDashboard, dashboardQueries } from "./deploy-files.js";
import { startPrometheus } from "./start-prometheus.js";

// A job that keeps up may show 0 here at every scrape. Each other query must show more.
const MAY_BE_ZERO =
  /consumer_lag|source_lag|watermark_lag|open_windows|window_wait|partition_behind|rebalances|left_out|source_unused|listeners|outcome="failed"/;

const JOB = "--window tumbling:40 --min-count 2 --plan son --min-confidence 0.5 --threads 1";
/** Every other window has baskets too long for SON at so low a count, and falls back. */
const rareItems = (n) => (n % 80 < 40 ? [] : Array.from("stuvwxyz", (letter) => letter + n));
const basket = (n) => [`a${n % 2}`, `b${n % 3}`, ...rareItems(n)].join(" ");
const BASKETS = Array.from({ length: 40_000 }, (_, n) => basket(n)).join("\n");

const variables = Object.fromEntries(committedDashboard.templating.list.map((each) => [each.name, each]));
const substitute = (expr) =>
  expr.replaceAll("$pipeline", variables.pipeline.allValue).replaceAll("$__rate_interval", "10s");

describeWith([...STACK_PROGRAMS, "prometheus", "promtool"], "Prometheus beside a replay and a job", () => {
  it("gives data to every query of the dashboard and of the alerts", async () => {
    const [topic, name] = [uniqueName("watched"), uniqueName("job")];
    const cwd = folderWith({ "baskets.txt": BASKETS });
    const replay = await startWatched(`replay baskets.txt --topic ${topic} --partitions 2 --rate 1000`, {
      cwd,
    });
    const job = await startWatched(`run --topic ${topic} --job ${name} ${JOB}`);
    const { name: orders, sendValues } = await userTopic(1);
    const order = () => sendValues([{ sku: "tea" }, null]);
    const ingesting = await startWatched(
      `run --topic ${orders} --job ${orders} --item-column sku --window cumulative:1s --grace 0s --idle-timeout 100ms --min-count 1 --emit-every 1s --threads 1`,
    );
    const served = await startServing(`--job ${name}`, environmentOf(testStack()));
    const start = Date.now() / 1000;
    const ask = await startPrometheus([replay.host, job.host, ingesting.host, new URL(served.url).host]);
    const history = async (query) =>
      (await ask("query_range", { query, start, end: Date.now() / 1000, step: 1 })).result;

    await eventually(async () => expect(await history("basketflow_dead_letters_total")).not.toEqual([]));
    const producer = await connected((await kafkaAt(testStack())).producer());
    await producer.send({ topic, messages: [{ partition: 0, value: "not Avro" }] });

    for (const { title, expr, legend } of dashboardQueries) {
      await eventually(async () => {
        if (/early|snapshot|incremental|unused/.test(expr)) await order();
        await served.get("api/windows");
        const series = await history(substitute(expr));
        const values = series.flatMap((each) => each.values.map(([, value]) => Number(value)));
        const isDue = (value) => (MAY_BE_ZERO.test(expr) ? value >= 0 : value > 0);
        expect(values.some(isDue), `${title}: ${expr}`).toBe(true);
        for (const [, label] of legend.matchAll(/{{(\w+)}}/g)) expect(series[0].metric).toHaveProperty(label);
      });
    }
    const [, selector, label] = /^label_values\((.+), (\w+)\)$/.exec(variables.pipeline.query);
    expect(await ask(`label/${label}/values`, { "match[]": selector })).toEqual([orders, name, topic]);

    const [{ rules }] = (await ask("rules")).groups;
    expect(new Set(rules.map(({ health }) => health))).toEqual(new Set(["ok"]));
    const firing = rules.flatMap(({ alerts }) => alerts).filter(({ state }) => state === "firing");
    expect(firing.map(({ labels }) => labels)).toMatchObject([
      { alertname: "BasketflowDeadLetters", pipeline: name, reason: "undecodable" },
    ]);
    // A rule over a series that does not exist would be healthy too, and never fire.
    for (const series of rules.flatMap(({ query }) => query.match(/basketflow_\w+({.*?})?/g))) {
      expect(await history(series), series).not.toEqual([]);
    }

    for (const input of [await replay.scrape(), await job.scrape(), (await served.get("metrics")).text]) {
      const { status, stderr } = spawnSync("promtool", ["check", "metrics"], { input, encoding: "utf8" });
      expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
      expect(input.match(/^(?!basketflow_|#).+/gm)).toBeNull();
    }
  });
});
