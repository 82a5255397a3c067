import { EventEmitter } from "node:events";
import { describe, expect, it, vi } from "vitest";
import { BrokerWatch } from "../../../infra/kafka/network/broker-watch.js";

vi.mock("../../../infra/kafka/kafkajs-fixes.js", () => ({ requestInFlight: (socket) => socket.request }));

class FakeSocket extends EventEmitter {
  destroyed = false;
  request = null;

  answer() {
    this.request = null;
    this.emit("data");
  }

  destroy() {
    this.destroyed = true;
    this.emit("close");
  }
}

/** A watch on a broker that answers each nudge after `nudgeSeconds`, which may be changed. */
function watched(nudgeSeconds) {
  const broker = { nudgeSeconds, now: 0, answersAt: [] };
  const watch = new BrokerWatch(() => broker.answersAt.push(broker.now + broker.nudgeSeconds));
  const pulse = watch.listenTo(new FakeSocket());
  function asking(request) {
    const socket = watch.open(() => new FakeSocket());
    socket.answer();
    return Object.assign(socket, { request });
  }
  function pass(seconds) {
    for (let left = seconds; left > 0; left--) {
      broker.now++;
      watch.tick(true);
      if (broker.answersAt.includes(broker.now)) pulse.answer();
    }
  }
  return { broker, watch, asking, pass };
}

describe("the watch on a broker", () => {
  it("gives up every connection of one that is cut off, and lets clients in again once it answers", () => {
    const { broker, asking, pass } = watched(Infinity);
    const sockets = ["JoinGroup", "Produce", null].map(asking);
    pass(11);
    expect(sockets.map(({ destroyed }) => destroyed)).toEqual([true, true, true]);
    pass(300);
    expect(() => asking("Fetch")).toThrow("timeout");
    broker.nudgeSeconds = 0;
    pass(3);
    expect(asking("Fetch").destroyed).toBe(false);
  });

  it("lets a living one hold a JoinGroup for a minute", () => {
    const { watch, asking, pass } = watched(0);
    const socket = asking("JoinGroup");
    pass(60);
    expect([socket.destroyed, watch.isSilent()]).toEqual([false, false]);
  });

  it("gives up the dead connections to a living one together, and no others", () => {
    const { asking, pass } = watched(0);
    const dead = ["Heartbeat", "JoinGroup", null].map(asking);
    pass(5);
    const fresh = asking("JoinGroup");
    pass(6);
    expect([...dead, fresh].map(({ destroyed }) => destroyed)).toEqual([true, true, true, false]);
  });

  it.each([0, 20])(
    "waits longer the second time for one that takes 20 s over a fetch and %i s over a nudge",
    (seconds) => {
      const { asking, pass } = watched(seconds);
      const first = asking("Fetch");
      pass(25);
      const second = asking("Fetch");
      pass(20);
      expect([first.destroyed, second.destroyed]).toEqual([true, false]);
    },
  );
});
