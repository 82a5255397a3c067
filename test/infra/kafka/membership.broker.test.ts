import ConsumerGroup from "kafkajs/src/consumer/consumerGroup.js";
import { expect, it, onTestFinished, vi } from "vitest";
import { installKafkajsFixes } from "../../../infra/kafka/kafkajs-fixes.js";
import { Membership } from "../../../infra/kafka/membership.js";
import { API } from "../../support/kafka-proxy.js";
import { describeBroker } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { place, proxied } from "./stand-ins.js";

const CODE = { serverError: -1, tooLarge: 12, unknownMember: 25, rebalancing: 27, groupDenied: 30 };

/** An answer to a commit ends in the error code of its last partition. */
const refuseCommits = (proxy, code) =>
  proxy.intercept(API.offsetCommit, async (_, forward) => {
    const answer = await forward();
    answer.writeInt16BE(code, answer.length - 2);
    return answer;
  });

/** A member that goes on committing, as a job does, and the number of times that it has joined. */
async function memberOf({ topic, job, clients }) {
  const kafka = await clients();
  await kafka.admin.ensure([{ topic, partitions: 1 }]);
  const onAssigned = vi.fn();
  const membership = new Membership(kafka, { groupId: job, topic, sessionTimeoutMs: 6000, onAssigned });
  onTestFinished(() => membership.close());
  return async () => {
    await membership.commit(new Map([[0, { offset: 0, metadata: "" }]]));
    return onAssigned.mock.calls.length;
  };
}

describeBroker("a member joins again", () => {
  it("when kafkajs stops heartbeating", async () => {
    installKafkajsFixes();
    const hang = vi.spyOn(ConsumerGroup.prototype, "fetch").mockReturnValueOnce(new Promise(() => {}));
    onTestFinished(() => hang.mockRestore());
    await expect.poll(await memberOf(place()), { timeout: 60_000, interval: 300 }).toBeGreaterThan(1);
  });

  it("on the same consumer when it was dropped, and its next join is cut short", async () => {
    const own = await proxied();
    const joins = await memberOf(own);
    await expect.poll(joins, { timeout: 60_000 }).toBe(1);
    const connects = vi.spyOn(ConsumerGroup.prototype, "connect");
    onTestFinished(() => connects.mockRestore());
    const stopDropping = own.proxy.intercept(API.heartbeat, async (_, forward) => {
      stopDropping();
      const answer = await forward();
      answer.writeInt16BE(CODE.unknownMember, answer.length - 2);
      return answer;
    });
    const stopCutting = own.proxy.intercept(API.joinGroup, async () => {
      stopCutting();
      throw new Error("cut short");
    });
    await expect.poll(joins, { timeout: 60_000, interval: 300 }).toBeGreaterThan(1);
    expect(connects).not.toHaveBeenCalled();
  });
});

describeBroker("a refused commit", () => {
  it("is false in a rebalance, a warning when it goes on failing, and an error when it is final", async () => {
    const { proxy, topic, job, clients, warnings } = await proxied();
    const kafka = await clients();
    await kafka.admin.ensure([{ topic, partitions: 1 }]);
    const membership = new Membership(kafka, {
      groupId: job,
      topic,
      sessionTimeoutMs: 10_000,
      onAssigned() {},
    });
    onTestFinished(() => membership.close());
    const commit = (metadata = "") => membership.commit(new Map([[0, { offset: 0, metadata }]]));
    await expect.poll(commit, { timeout: 60_000 }).toBe(true);

    expect(await failureOf(commit("x".repeat(5000)))).toMatchObject(
      saying("KAFKA_FAILED", /offset.metadata.max.bytes/),
    );
    refuseCommits(proxy, CODE.rebalancing);
    expect([await commit(), await commit(), await commit(), warnings]).toEqual([false, false, false, []]);
    refuseCommits(proxy, CODE.serverError);
    expect([await commit(), await commit(), await commit()]).toEqual([false, false, false]);
    expect(warnings).toEqual([expect.stringMatching(/is not taking commits.*unexpected error/)]);
    refuseCommits(proxy, CODE.groupDenied);
    expect(await failureOf(commit())).toMatchObject(
      saying("AUTHENTICATION_FAILED", new RegExp(`group "${job}".*right Read`)),
    );
  });

  it("stops a job, with the cause", async () => {
    const own = await proxied();
    await own.replay();
    refuseCommits(own.proxy, CODE.tooLarge);
    expect(await failureOf(own.run({ signal: AbortSignal.timeout(30_000) }))).toMatchObject(
      saying("KAFKA_FAILED", new RegExp(`commit of consumer group "${own.job}.* as too large`)),
    );
  });
});
