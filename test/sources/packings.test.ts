import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { unpack } from "../../sources/files/unpack.js";
import { describeWith } from "../support/programs.js";
import { basketsOf, readChunks, refusal, refusalOf } from "./read.js";

const PROGRAMS = ["bzip2", "xz", "zstd"];
const BASKETS = Array.from({ length: 30_000 }, (_, n) => [`a${(n * n) % 9973}`, `b${n % 7}`]);
const TEXT = BASKETS.map((items) => `${items.join(" ")}\n`).join("");

describeWith(PROGRAMS, "compressed files", () => {
  describe.each(PROGRAMS)("%s", (program) => {
    const packed = (input) => execFileSync(program, ["-c", "-1"], { input });

    it("is read to the end of its last stream, from a file or a pipe", async () => {
      const joined = Buffer.concat([packed(TEXT), packed("x y\n")]);
      expect(await basketsOf(joined)).toEqual([...BASKETS, ["x", "y"]]);
      const pieces = [joined.subarray(0, 3), joined.subarray(3, 999), joined.subarray(999)];
      expect((await readChunks(pieces)).baskets).toHaveLength(BASKETS.length + 1);
    });

    it("is refused when it is cut short, altered or followed by other data", async () => {
      const sound = packed(TEXT);
      const altered = (at) => Buffer.from(sound.map((byte, i) => (i === at ? byte ^ 16 : byte)));
      const damaged = [
        sound.subarray(0, -1),
        sound.subarray(0, -12),
        sound.subarray(0, 9000),
        altered(9000),
        altered(sound.length - 3),
        Buffer.concat([sound, Buffer.from("and some more text\n")]),
      ];
      for (const bytes of damaged)
        expect(await refusalOf(bytes, { skipBadRows: true })).toMatch(/^BAD_INPUT/);
    });
  });

  it("are refused when they inflate too far", async () => {
    const bomb = execFileSync("sh", ["-c", "head -c 300000000 /dev/zero | zstd -c -1"]);
    const drained = async () => {
      for await (const _ of unpack("bomb", "zstd", [bomb]));
    };
    expect(await refusal(drained())).toMatch(/^INPUT_LIMIT: bomb inflates to over 2000 times/);
  });
});
