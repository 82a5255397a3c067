import { join } from "node:path";
import kafkajs from "kafkajs";
import { describe, expect, it } from "vitest";
import { replay, status } from "../../../pipelines/api/index.js";
import { textOf } from "../../docs/pages.js";
import { LINES, orderOf, userTopic } from "../../pipelines/ingest/user-topic.js";
import { eventually, recordsOf, startJob, watch } from "../../pipelines/kafka/jobs.js";
import { END, foreignTopic, row } from "../../pipelines/kafka/rows.js";
import { folderWith } from "../../support/command.js";
import { type SecuredBroker, tokenFor } from "../../support/secured-broker.js";
import { uniqueName } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { ANSWER, asAdministrator, BASKETS, place } from "./stand-ins.js";

const ON_OWN_TOPIC = "on your own topic";

/** The manual's table, one entry for each right on each resource. */
function documentedRights(command) {
  const [, section] = /## Rights\n(.*?)\n## /s.exec(textOf("docs/connecting.md"));
  const rows = section.split("\n").map((line) => line.split("|").slice(1, -1));
  const quoted = (cell) => Array.from(cell.matchAll(/`(.+?)`/g), ([, word]) => word);
  const isAbout = (commands) =>
    quoted(commands).some((one) => [command, command.split(" ")[0]].includes(one)) &&
    (command.endsWith(ON_OWN_TOPIC) || !commands.includes(ON_OWN_TOPIC));
  return rows
    .filter(([commands, , rights]) => rights && isAbout(commands))
    .flatMap(([, resources, rights]) =>
      quoted(resources).flatMap((name) =>
        rights
          .match(/\w+/g)
          .map((right) => ({ type: resources.includes("group") ? "GROUP" : "TOPIC", name, right })),
      ),
    );
}

export function describeRights(broker: () => SecuredBroker) {
  /** Options that log in as a new user, who has the documented rights of a command but for some, and any marked "+". */
  async function userFor(command, { topic, job }, ...changes) {
    const user = uniqueName("user");
    const added = changes
      .filter((change) => change.startsWith("+"))
      .map((change) => change.slice(1).split(" "))
      .map(([right, name]) => ({ type: "TOPIC", name, right }));
    const acl = [...documentedRights(command), ...added]
      .filter(({ name, right }) => !changes.includes(`${right} ${name}`))
      .map(({ type, name, right }) => ({
        resourceType: kafkajs.AclResourceTypes[type],
        resourceName: name.replace("<topic>", topic).replace("<job>", job),
        resourcePatternType: kafkajs.ResourcePatternTypes.LITERAL,
        operation: kafkajs.AclOperationTypes[right.replace(/\B[A-Z]/g, "_$&").toUpperCase()],
        permissionType: kafkajs.AclPermissionTypes.ALLOW,
        principal: `User:${user}`,
        host: "*",
      }));
    if (acl.length > 0) {
      await asAdministrator(async (admin) => {
        await admin.createAcls({ acl });
        // The broker hears of them from the controller, in order, a moment later.
        await expect
          .poll(async () => (await admin.describeAcls(acl.at(-1))).resources, { timeout: 60_000 })
          .toHaveLength(1);
      }, broker().brokers);
    }
    const saslTokenFile = join(folderWith({ token: tokenFor(user) }), "token");
    return { brokers: broker().addresses.BEARER, saslTokenFile };
  }

  describe("the documented rights", () => {
    it("are enough for each command", async () => {
      const own = place(broker().brokers);
      await own.replay(await userFor("replay", own));
      const runner = await userFor("run", own);
      await own.run(runner);
      await own.run(runner);
      expect(await own.windows(await userFor("subscribe", own))).toEqual(ANSWER);
      expect(await status({ ...own.cluster, job: own.job, ...(await userFor("status", own)) })).toMatchObject(
        { hasEnded: true },
      );
      expect(own.warnings).toEqual([]);

      // A job trims its topics only after minutes.
      const counts = `${own.job}.counts`;
      const { admin } = await place(runner.brokers, runner).clients();
      const candidates = `${own.job}.candidates`;
      for (const topic of [candidates, counts])
        await admin.purge(topic, [(await admin.ranges(topic))[0].end]);
      expect((await admin.ranges(candidates))[0].start).toBeGreaterThan(0);
      expect(await failureOf(admin.purge(`${own.job}.results`, [1]))).toMatchObject(
        saying("AUTHENTICATION_FAILED", /\.results".*right Delete/),
      );
    });

    it("are named when they are missing, and never taken for a missing job", async () => {
      const own = place(broker().brokers);
      await own.replay();
      const denial = async (command, without, work) => {
        const job = uniqueName("job");
        const { code, message } = await failureOf(
          work({ ...(await userFor(command, { ...own, job }, without)), job }),
        );
        const [, name, right] = /access to [a-z ]+"(.+?)": give this user the right (\w+)/.exec(message) ?? [
          0,
          message,
        ];
        return `${code} ${right} ${name.replace(job, "<job>").replace(own.topic, "<topic>")}`;
      };
      const onlooker = await userFor("status", own);
      expect(
        await failureOf(recordsOf(await place(onlooker.brokers, onlooker).clients(), own.topic, 1)),
      ).toMatchObject(saying("AUTHENTICATION_FAILED", new RegExp(`"${own.topic}".*right Read`)));
      const ofRun = ["Create <job>.counts", "Write <job>.results", "Read <topic>"];
      expect(
        await Promise.all([
          denial("none", "", (options) => status({ ...own.cluster, ...options })),
          ...ofRun.map((right) => denial("run", right, own.run)),
          denial("run", "Read <job>.reconcilers", own.run),
        ]),
      ).toEqual(
        [
          "Describe <job>.settings",
          "Create <job>.counts",
          "Write <job>.results",
          "Describe <topic>",
          "Read <job>.reconcilers",
        ].map((right) => `AUTHENTICATION_FAILED ${right}`),
      );
    });

    it("need not cover the journal of a job's topic, but a warning says so", async () => {
      const own = place(broker().brokers);
      await own.replay();
      await own.run(await userFor("run", own, "Read <topic>.replays"));
      expect(own.warnings).toEqual([
        expect.stringMatching(/denied access to topic ".*\.replays".*Going on without it/),
      ]);
    });

    it("need not cover snapshots, but a warning says so", async () => {
      const own = place(broker().brokers);
      await own.replay();
      await own.run(await userFor("run", own, "Create <job>.snapshots"));
      expect(await own.windows()).toEqual(ANSWER);
      expect(own.warnings).toEqual([expect.stringMatching(/store no snapshots.*right Create/)]);
    });

    it("cover early results", async () => {
      const own = place(broker().brokers);
      const { topic, send } = await foreignTopic(1, own.cluster);
      await send(0, row("x", 1, "a"));
      const runner = await userFor("run --emit-every", { ...own, ...topic });
      const { ended } = await startJob(topic, { job: own.job, minCount: 1, emitEvery: "100ms", ...runner });
      const reader = await userFor("subscribe --early", { ...own, ...topic });
      const lines = watch({ ...own.cluster, job: own.job, ...reader }, { early: true });
      await Promise.race([ended, eventually(() => expect(lines).toEqual(["all: a 1"]))]);
    });

    it("let a job mine a user's topic with no right on it but Read", async () => {
      const own = place(broker().brokers);
      const { topic, name, sendValues } = await userTopic(2, own.cluster);
      await sendValues(BASKETS.map((basket) => orderOf(basket.join(" "))));
      const lacking = ["DescribeConfigs <topic>", "Read <topic>.replays"];
      const runner = await userFor(`run ${ON_OWN_TOPIC}`, { ...own, ...topic }, ...lacking);
      await own.run({ ...topic, ...runner, ...LINES, stopAt: "latest" });
      expect(await own.windows(await userFor("subscribe", { ...own, ...topic }, ...lacking))).toEqual(ANSWER);
      const onlooker = await userFor(`status ${ON_OWN_TOPIC}`, { ...own, ...topic }, ...lacking);
      expect(await status({ ...own.cluster, job: own.job, ...onlooker })).toMatchObject({ hasEnded: true });
      expect(own.warnings).toEqual([]);

      const { admin, producer } = await place(runner.brokers, runner).clients();
      expect((await admin.ranges(`${own.job}.rows`)).every(({ start }) => start > 0)).toBe(true);
      expect(await failureOf(producer.send(name, [{ partition: 0, key: null, value: "x" }]))).toMatchObject(
        saying("AUTHENTICATION_FAILED", /right Write/),
      );
    });

    it("let --grace close a quiet window", async () => {
      const own = place(broker().brokers);
      const { topic, send } = await foreignTopic(1, own.cluster);
      await send(0, row("x", Date.now() - 60_000, "a"));
      const runner = await userFor("run --grace", { ...own, ...topic });
      const options = { job: own.job, minCount: 1, window: "tumbling:1s", grace: "1s", idleTimeout: "1s" };
      const { ended } = await startJob(topic, { ...options, ...runner });
      const lines = watch({ ...own.cluster, job: own.job });
      await Promise.race([ended, eventually(() => expect(lines[0]).toMatch(/: a 1$/))]);
    });
  });

  describe("a replay that may not read its topic", () => {
    const writerFor = (own) => userFor("replay", own, "Read <topic>");
    const doubt = expect.stringMatching(
      /may hold other producers' rows.*right Read.*no watermark and no END/,
    );

    it("begins, continues, ends and repeats a stream that holds only replays' rows", async () => {
      const own = place(broker().brokers);
      const writer = await writerFor(own);
      await own.replay({ ...writer, keepOpen: true });
      for (const _ of ["ends", "repeats"])
        await replay([["jam"]], { ...own.cluster, ...writer, topic: own.topic });
      expect(own.warnings).toEqual([]);
      await own.run();
      expect(await own.windows()).toEqual(["all: milk 3, jam 2, tea 2, milk+tea 2"]);
    });

    it("finishes an interrupted replay, and says what it could not check", async () => {
      const own = place(broker().brokers);
      const options = { ...own.cluster, ...(await writerFor(own)), topic: own.topic, partitions: 1 };
      const baskets = Array.from({ length: 40 }, () => ["jam"]);
      const interruption = new AbortController();
      const first = replay(baskets, { ...options, rate: 5, signal: interruption.signal }).catch(() => {});
      const { admin } = await own.clients();
      await eventually(async () => expect((await admin.ranges(own.topic))[0].end).toBeGreaterThan(1));
      interruption.abort();
      await first;
      const warnings = [];
      await replay(baskets, {
        ...options,
        onLog: ({ level, message }) => level === "warn" && warnings.push(message),
      });
      expect(warnings).toEqual([expect.stringMatching(/lacks the right Read.*taken for the last replay's/)]);
      await own.run();
      expect(await own.windows()).toEqual(["all: jam 40"]);
    });

    it.each([
      ["a stranger's row", row("x", null, "a"), 0],
      ["stray bytes", Buffer.from("stray"), 1],
    ])("does not end a topic with %s, and leaves it to one that may read", async (_, value, ends) => {
      const own = place(broker().brokers);
      const { kafka, topic, send, encode } = await foreignTopic(1, own.cluster);
      const endsIn = async () =>
        (await recordsOf(kafka, topic.topic)).filter(({ value }) => value.equals(encode(END))).length;
      await send(0, value);
      await own.replay({ ...topic, ...(await writerFor({ ...own, ...topic })), partitions: 1 });
      expect([own.warnings, await endsIn()]).toEqual([[doubt], 0]);
      await replay([], { ...topic, ...(await userFor("replay", { ...own, ...topic })) });
      expect(await endsIn()).toBe(ends);
    });
  });

  describe("a job's notices", () => {
    const ALL = ["Create", "Read", "Write"].map((right) => `${right} <job>.notices`);
    const naming = (right) =>
      expect.stringMatching(new RegExp(`\\.notices": give this user the right ${right} `));

    it("cost each command one warning where it has no right on them", async () => {
      const own = place(broker().brokers);
      await own.replay();
      await own.run(await userFor("run", own, ...ALL));
      expect(own.warnings.splice(0)).toEqual([naming("Describe")]);
      const subscriber = await userFor("subscribe", own, ...ALL, "Describe <job>.reconcilers");
      for (const from of ["start", "latest"]) {
        expect(await own.windows({ ...subscriber, from })).toEqual(ANSWER);
        expect(own.warnings.splice(0)).toEqual([naming("Describe")]);
      }
      const onlooker = await userFor("status", own, ...ALL);
      expect(await status({ ...own.cluster, job: own.job, ...onlooker })).toMatchObject({ hasEnded: true });
      expect(own.warnings).toEqual([naming("Describe")]);
    });

    it.each([
      ["read", ["Write <job>.notices"]],
      ["describe", ["Write <job>.notices", "Read <job>.notices", "+Describe <job>.notices"]],
    ])("do not stop a job that may only %s them", async (_, changes) => {
      const own = place(broker().brokers);
      await own.replay();
      await own.run(await userFor("run", own, ...changes));
      expect(own.warnings).toEqual([naming("Write")]);
      expect(await own.windows()).toEqual(ANSWER);
    });

    it("are read past records that are not ours, or of a later release", async () => {
      const own = place(broker().brokers);
      await own.answer();
      const later = [
        { version: 1, kind: "weather" },
        { version: 2, kind: "stuck", message: "Of a later release." },
        { version: 1, kind: "stuck", message: "Ours." },
      ];
      const values = ["stray", "null", ...later.map((notice) => JSON.stringify(notice))];
      const records = values.map((value) => ({ partition: 0, key: value, value }));
      await (await own.clients()).producer.send(`${own.job}.notices`, records);
      const { warnings } = await status({ ...own.cluster, job: own.job, ...(await userFor("status", own)) });
      expect([warnings, own.warnings]).toMatchObject([[{ message: "Ours." }], []]);
    });
  });
}
