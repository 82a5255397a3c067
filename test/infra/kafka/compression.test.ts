import lz4 from "lz4js";
import { describe, expect, it } from "vitest";
import { decompressLz4 } from "../../../infra/kafka/compression.js";

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
const text = async (frame: Buffer) => Buffer.from(await decompressLz4(frame)).toString();

describe("LZ4 frames", () => {
  it("steps over a content size and block checksums, and follows a match into an earlier block", async () => {
    const header = "04224d18 58 40 0900000000000000 00";
    const storedAbcd = "04000080 61626364 ffffffff";
    const copyFourThenBang = "05000000 00 0400 10 21 ffffffff";
    expect(await text(hex(`${header} ${storedAbcd} ${copyFourThenBang} 00000000`))).toBe("abcdabcd!");
  });

  it("has room for the most repetitive block", async () => {
    const run = "a".repeat(1_000_000);
    expect(await text(Buffer.from(lz4.compress(Buffer.from(run))))).toBe(run);
  });

  it("refuses a frame that is cut short", async () => {
    await expect(text(hex("04224d18 60 40 00 ffffff7f 61"))).rejects.toThrow("cut short");
  });
});
