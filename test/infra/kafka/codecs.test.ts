import { describe, expect, it } from "vitest";
import { loadCodec } from "../../../infra/kafka/codecs/load-codec.js";
import { COMPRESSIONS } from "../../../schemas/data/compression.js";

const MIB = 2 ** 20;
const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
const text = async (name, frame: Buffer, limit = MIB) =>
  String((await loadCodec(name)).decompress(frame, limit));

describe.each(COMPRESSIONS.slice(1))("%s", (name) => {
  it("unpacks what it packs, up to the limit and no further", async () => {
    const codec = await loadCodec(name);
    const run = Buffer.alloc(4 * MIB, "a");
    const packed = await codec.compress(run);
    expect(packed.length).toBeLessThan(run.length / 10);
    expect(codec.decompress(packed, 4 * MIB).equals(run)).toBe(true);
    expect(() => codec.decompress(packed, 3 * MIB)).toThrow("more than the limit of 3 MiB");
  });

  it("refuses a batch that is cut short, and works afterwards", async () => {
    const packed = await (await loadCodec(name)).compress(Buffer.from("milk, tea and jam"));
    for (let length = 1; length < packed.length; length++)
      await expect(text(name, packed.subarray(0, length))).rejects.toThrow();
    expect(await text(name, packed)).toBe("milk, tea and jam");
  });
});

it("follows an LZ4 match into an earlier block", async () => {
  const [header, storedAbcd, copyFourThenFive] = [
    "04224d18 40 40 c0",
    "04000080 61626364",
    "09000000 00 0400 50 3132333435",
  ];
  expect(await text("lz4", hex(`${header} ${storedAbcd} ${copyFourThenFive} 00000000`))).toBe(
    "abcdabcd12345",
  );
});

it("steps over the checksums of an LZ4 frame", async () => {
  const { compressFrameSync } = await import("lz4-napi");
  expect(await text("lz4", compressFrameSync("milk", { blockChecksums: true, contentChecksum: true }))).toBe(
    "milk",
  );
});

it("holds a zstd frame to the limit when it states no size, or a huge one", async () => {
  const [run, lastRun] = ["020010 61", "030010 61"];
  const twoMib = hex(`28b52ffd 00 58 ${run.repeat(15)} ${lastRun}`);
  expect((await text("zstd", twoMib, 2 * MIB)).length).toBe(2 * MIB);
  await expect(text("zstd", twoMib)).rejects.toThrow("more than the limit");
  await expect(text("zstd", hex(`28b52ffd c0 58 0100000001000000 ${lastRun}`))).rejects.toThrow(
    "more than the limit",
  );
});
