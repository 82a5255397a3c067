import { join } from "node:path";
import kafkajs from "kafkajs";
import { describe, expect, it } from "vitest";
import { status } from "../../../pipelines/api/index.js";
import { textOf } from "../../docs/pages.js";
import { recordsOf } from "../../pipelines/kafka/jobs.js";
import { folderWith } from "../../support/command.js";
import { type SecuredBroker, tokenFor } from "../../support/secured-broker.js";
import { uniqueName } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { ANSWER, asAdministrator, place } from "./stand-ins.js";

/** The manual's table, one entry for each right on each resource. */
function documentedRights(command) {
  const [, section] = /## Rights\n(.*?)\n## /s.exec(textOf("docs/connecting.md"));
  const rows = section.split("\n").map((line) => line.split("|").slice(1, -1));
  const quoted = (cell) => Array.from(cell.matchAll(/`(.+?)`/g), ([, word]) => word);
  return rows
    .filter(([commands]) => commands && quoted(commands).includes(command))
    .flatMap(([, resources, rights]) =>
      quoted(resources).flatMap((name) =>
        rights
          .match(/\w+/g)
          .map((right) => ({ type: resources.includes("group") ? "GROUP" : "TOPIC", name, right })),
      ),
    );
}

export function describeRights(broker: () => SecuredBroker) {
  /** Options that log in as a new user, who has the documented rights of a command but for one. */
  async function userFor(command, { topic, job }, without = "") {
    const user = uniqueName("user");
    const acl = documentedRights(command)
      .filter(({ name, right }) => `${right} ${name}` !== without)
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
  });
}
