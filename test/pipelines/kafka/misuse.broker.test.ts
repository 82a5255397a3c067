import { expect, it } from "vitest";
import { mine } from "../../../pipelines/api/index.js";
import { connected, kafkaAt } from "../../infra/kafka/clients.js";
import { basketflow, jsonLines } from "../../support/command.js";
import { describeBroker } from "../../support/stack.js";
import { eventually, withoutRegistry } from "./jobs.js";
import { basketsIn, liveFeed, MINUTE, orders, SECOND } from "./live-feed.js";
import { row } from "./rows.js";

const IN_2011 = Date.UTC(2011, 0, 1);

async function metricsOf({ output }) {
  const [, url] = /Serving metrics at ([^"]+)/.exec(output.stderr);
  return (await fetch(url)).text();
}

/** Each pattern is said by `run`, `status` and `subscribe`, and each kind is a metric for the alert. */
async function expectNamed(feed, flags, patternOfKind) {
  const [running, live] = [feed.run(`${flags} --metrics-port 0`), feed.subscribe()];
  for (const [kind, pattern] of Object.entries(patternOfKind)) {
    await eventually(async () => {
      expect([running.output.stderr, live.output.stderr]).toEqual(
        Array(2).fill(expect.stringMatching(pattern)),
      );
      if (kind !== "waiting")
        expect(await metricsOf(running)).toMatch(new RegExp(`misuse\\{kind="${kind}".* 1\n`));
    });
  }
  const status = await feed.status();
  for (const pattern of Object.values(patternOfKind)) expect(status).toMatch(pattern);
  return running;
}

describeBroker("misuse is named, with its cure", () => {
  it("for rows keyed by product, times in seconds, rows with no time, and no watermark", async () => {
    const feed = await liveFeed();
    await feed.publish(
      [...orders(900, IN_2011 / SECOND, 1), row("u", null, "tea")],
      ({ items }) => `${items[0].id}!`,
    );
    await expectNamed(feed, "--window tumbling:1m", {
      spread: /spread over partitions.*Key each row by its basket's id/,
      seconds: /1800 rows .*seconds: publish times in epoch milliseconds/,
      untimed: /1 row had no time.*set each row's time/,
      stuck: /no watermark.*--grace/,
    });
  });

  it("for one basket in two partitions, in a job that is over at once, but not for whole baskets that are placed another way", async () => {
    for (const stray of [[row("o7", IN_2011, "jam")], []]) {
      const feed = await liveFeed();
      await feed.send(0, ...orders(100, IN_2011, SECOND));
      await feed.send(1, ...orders(100, IN_2011, SECOND, "p"), ...stray);
      await feed.end();
      await feed.run("--window tumbling:1m").ended;
      expect((await feed.subscribe().ended).stderr).toMatch(
        stray.length > 0 ? /basket "o7" has rows in partitions/ : /^$/,
      );
    }
  });

  it("for the default window on a topic that has not ended", async () => {
    const feed = await liveFeed();
    await feed.publish(orders(3, IN_2011, SECOND));
    const running = await expectNamed(feed, "", {
      waiting: /only when the input ends.*--window tumbling:1h --grace/,
    });
    await feed.end();
    await running.ended;
    expect(jsonLines(await feed.status("--output jsonl"))[0].warnings).toEqual([]);
  });

  it.each(["running", "stopped"])("for a topic that is made anew under a %s job", async (state) => {
    const feed = await liveFeed(1);
    const flags = "--window tumbling:1m --grace 1s";
    await feed.publish(orders(130, IN_2011, SECOND));
    let running = feed.run(flags);
    const live = feed.subscribe();
    await eventually(() => expect(basketsIn(live.output)).toEqual([60, 60]));
    if (state === "stopped" && running.child.kill("SIGTERM")) await running.ended;
    await (await connected((await kafkaAt(withoutRegistry())).admin())).deleteTopics({
      topics: [feed.topic],
    });
    await eventually(() => feed.kafka.admin.ensure([{ topic: feed.topic, partitions: 1 }]));
    await feed.publish(orders(300, IN_2011 + 3 * MINUTE, SECOND, "new"));
    const said = /was deleted.*start a new job/;
    if (state === "stopped") {
      expect(await feed.status()).toMatch(said);
      running = feed.run(flags);
    }
    await eventually(() => expect(running.child.exitCode).toBe(2));
    expect([running.output.stderr, await feed.status()]).toEqual(Array(2).fill(expect.stringMatching(said)));
    await eventually(() => expect(live.output.stderr).toMatch(said));
    expect(basketsIn(live.output)).toEqual([60, 60]);
  });
});

describeBroker("a worker", () => {
  it("spells items as mine does", async () => {
    const baskets = [["caf\u00e9", "tea"], ["cafe\u0301 ", "tea"], ["\u212b"], ["\u00c5"]];
    const feed = await liveFeed();
    await feed.publish(baskets.map((items, index) => row(`b${index}`, null, ...items)));
    await feed.end();
    await feed.run("").ended;
    const { stdout } = await basketflow(
      `subscribe --job ${feed.job} --output jsonl --exit-at-end`,
      feed.environment,
    );
    const [{ itemsets }] = await mine(baskets, { minCount: 1 });
    expect(jsonLines(stdout)).toEqual(itemsets.map((itemset) => ({ window: null, ...itemset })));
  });
});
