import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { openSource } from "../../sources/open-source.js";
import { basketsOf, file, read, readText, refusal, useStdin } from "./read.js";
import { storedZip } from "./stored-zip.js";

const never = new Promise(() => {});
const numbered = (count) => Array.from({ length: count }, (_, i) => `${i}\n`).join("");

async function opened(input, options = {}, signal = undefined) {
  const source = await openSource(input, options, { threads: 1, signal });
  return { source, batches: source.batches[Symbol.asyncIterator]() };
}

describe("baskets given by a program", () => {
  const baskets = [
    ["a", 1],
    { items: [" a"], id: 9, time: new Date(5) },
    { items: [], time: 2e8 },
    new Set(["b"]),
  ];
  async function* slowly() {
    yield* baskets;
  }

  it.each([
    ["an array", () => baskets],
    ["an iterable", () => baskets.values()],
    ["an async iterable", slowly],
  ])("come from %s", async (_, input) => {
    expect(await read(input(), { time: "timestamp" })).toMatchObject({
      baskets: [["1", "a"], ["a"], [], ["b"]],
      ids: [null, "9", null, null],
      times: [Number.NaN, 5, 2e8, Number.NaN],
    });
  });

  it("may be none", async () => {
    expect((await read([])).baskets).toEqual([]);
  });

  it("are refused by number, or skipped", async () => {
    expect(await refusal(read([["a"], "b"]))).toContain("basket 2: a basket must be");
    expect(await refusal(read(7))).toMatch(/^BAD_OPTION/);
    expect(await refusal(read([["a"]], { separator: "," }))).toMatch(/^BAD_OPTION/);
    expect(await read([["a", {}], ["b"]], { skipBadRows: true })).toMatchObject({
      baskets: [["b"]],
      skippedRows: 1,
    });
  });

  it("pass on the program's own error", async () => {
    async function* failing() {
      yield ["a"];
      throw new Error("mine");
    }
    await expect(read(failing())).rejects.toThrow("mine");
  });
});

describe.each([
  [
    "a quiet pipe",
    () => {
      const pipe = new PassThrough();
      pipe.write("a b\n");
      useStdin(pipe);
      return "-";
    },
  ],
  [
    "a quiet gzipped pipe",
    () => {
      const pipe = new PassThrough();
      pipe.write(gzipSync("a b\n"));
      useStdin(pipe);
      return "-";
    },
  ],
  [
    "a quiet async iterable",
    async function* () {
      yield ["a", "b"];
      await never;
    },
  ],
])("%s", (_, input) => {
  it("gives what it has, and stops waiting on an abort", async () => {
    const controller = new AbortController();
    const { source, batches } = await opened(input(), {}, controller.signal);
    expect([...(await batches.next()).value.items]).toEqual([0, 1]);
    const waiting = expect(batches.next()).rejects.toThrow("enough");
    await new Promise(setImmediate);
    controller.abort(new Error("enough"));
    await waiting;
    await source.close();
  });

  it("can be closed while it is awaited", async () => {
    const { source, batches } = await opened(input());
    await batches.next();
    const waiting = expect(batches.next()).rejects.toThrow("closed");
    await new Promise(setImmediate);
    await source.close();
    await waiting;
  });

  it("is left once --limit is reached", async () => {
    expect((await read(input(), { limit: 1 })).baskets).toEqual([["a", "b"]]);
  });
});

describe("closing", () => {
  const content = numbered(500_000);
  const isOpen = (path) =>
    readdirSync("/proc/self/fd").some(
      (fd) => existsSync(`/proc/self/fd/${fd}`) && readlinkSync(`/proc/self/fd/${fd}`) === path,
    );

  it.runIf(existsSync("/proc/self/fd")).each([
    ["a file", () => content],
    ["gzip", () => gzipSync(content, { level: 0 })],
    ["a zip", () => storedZip({ a: content })],
  ])("releases %s that is half read", async (_, bytes) => {
    const path = file(bytes());
    const { source, batches } = await opened(path);
    await batches.next();
    expect(isOpen(path)).toBe(true);
    await source.close();
    expect(isOpen(path)).toBe(false);
  });
});

describe("--limit and --sample", () => {
  it("keeps the late rows of a table's first baskets", async () => {
    expect(await readText("order,item\nx,a\ny,b\nz,c\nx,d\n", { limit: 2 })).toMatchObject({
      baskets: [["a", "d"], ["b"]],
      ids: ["x", "y"],
    });
  });

  it("never meets a bad row past the limit", async () => {
    expect(await basketsOf('["a"]\n["b"\n', { limit: 1 })).toEqual([["a"]]);
  });

  it("stops an endless iterable, and lets it clean up", async () => {
    let ended = false;
    function* endless() {
      try {
        for (;;) yield ["a"];
      } finally {
        ended = true;
      }
    }
    expect([(await read(endless(), { limit: 3 })).baskets.length, ended]).toEqual([3, true]);
  });

  it("samples about the share asked for, by the seed, before the limit", async () => {
    const content = numbered(10_000);
    const first = await basketsOf(content, { sample: "10%", seed: 1 });
    expect(Math.abs(first.length - 1000)).toBeLessThan(100);
    expect(await basketsOf(content, { sample: 0.1, seed: 1, limit: 5 })).toEqual(first.slice(0, 5));
    expect(await basketsOf(content, { sample: 0.1, seed: 2 })).not.toEqual(first);
  });

  it("samples a table by whole baskets", async () => {
    const rows = ["a", "b"].map((suffix) => numbered(200).replace(/(\d+)\n/g, `$1,$1${suffix}\n`)).join("");
    const { baskets, ids } = await readText(`order,item\n${rows}`, { sample: 0.5 });
    expect(baskets.length).toBeGreaterThan(70);
    expect(baskets).toEqual(ids.map((id) => [`${id}a`, `${id}b`]));
  });
});
