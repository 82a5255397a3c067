import { Writable } from "node:stream";
import { expect, it } from "vitest";
import { Listeners, MOST_LISTENERS } from "../../../pipelines/serve/listeners.js";
import { settled } from "../../operators/harness.js";

function streamThat(reads) {
  const write = (chunk, _, done) => {
    stream.bytes += chunk.length;
    if (reads) done();
  };
  const stream = Object.assign(new Writable({ write }), { bytes: 0, writeHead() {} });
  return stream;
}

it("drops a listener that does not read, before its backlog is large, and no other", async () => {
  let dropped = 0;
  const [listeners, quick, stuck] = [new Listeners(() => dropped++), streamThat(true), streamThat(false)];
  for (const stream of [quick, stuck]) listeners.add(() => stream);
  for (let end = 0; end < 2000; end++) {
    listeners.tell({ window: { start: null, end }, baskets: 1, itemsets: 1, final: true });
    await settled();
    expect(stuck.writableLength).toBeLessThan(70_000);
  }
  expect([dropped, stuck.destroyed, listeners.size, quick.bytes > 150_000]).toEqual([1, true, 1, true]);
  listeners.close();
});

it("takes no more listeners than its bound, until one has gone", async () => {
  const [listeners, streams] = [
    new Listeners(() => {}),
    Array.from({ length: MOST_LISTENERS }, () => streamThat(true)),
  ];
  for (const stream of streams) listeners.add(() => stream);
  expect(() => listeners.add(() => streamThat(true))).toThrow(expect.objectContaining({ statusCode: 503 }));
  streams[0].destroy();
  await settled();
  listeners.add(() => streamThat(true));
  listeners.close();
});
