import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BasketflowError } from "../../schemas/errors.js";
import { CsvRecord } from "../../sources/files/csv-record.js";
import { readChunks, utf16be, windows1252 } from "./read.js";

const SAMPLES = [
  ["1 2 3 \n\n20 300\n07 é 2\n4 1\n", {}],
  ['crème,whole milk\n"rye, dark", "a ""b"""\ntea\n12" pie,tea\n', {}],
  [
    'Sales\n\norder;item;date\n1;"é\nb";01/02/2024\n2;tea;01/02/2024\n1;€;02/13/2024\n',
    { time: "timestamp" },
  ],
  ['a b::c\n"d::e"::f\n \ng\n', { separator: "::" }],
  ['order\titem\n1\t"Big" Day\n2\t "b" \n', {}],
  ['id,name,role\n1,Zoë,"a,b"\n2,Bo,\n1,Cy,x\n', {}],
  ['language,text\nen,"Café ""moon""\n#sun https://a.b/c"\nde,Mond\nen,the\n', {}],
  ['["é",1]\n{"id":2,"items":["b"],"time":"2020-01-02"}\n[]\n', { time: "timestamp" }],
] as const;

const saved = fc
  .record({
    sample: fc.constantFrom(...SAMPLES),
    lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
    encode: fc.constantFrom(
      (text) => Buffer.from(text),
      (text) => Buffer.from(`\ufeff${text}`),
      (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
      utf16be,
      windows1252,
    ),
    gzip: fc.boolean(),
    more: fc.constantFrom({}, { skipBadRows: true }, { limit: 2 }, { sample: 0.6, seed: 1 }),
  })
  .map(({ sample: [text, options], lineEnd, encode, gzip, more }) => {
    const bytes = encode(text.replaceAll("\n", lineEnd));
    return { bytes: gzip ? gzipSync(bytes) : bytes, options: { ...options, ...more } };
  });
const sizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });

function cut(bytes, lengths) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
    chunks.push(bytes.subarray(at, at + lengths[chunks.length % lengths.length]));
  return chunks;
}

async function outcome(chunks, options) {
  try {
    const { baskets, times, ids, format } = await readChunks(chunks, options);
    return { baskets, times, ids, format };
  } catch (error) {
    if (!(error instanceof BasketflowError) || /[\r\n]/.test(error.message)) throw error;
    return { error: error.message };
  }
}

describe("where the input is cut into chunks", () => {
  it("never changes the result", async () => {
    const property = fc.asyncProperty(saved, sizes, async ({ bytes, options }, lengths) => {
      const whole = await outcome([bytes], options);
      expect(whole).not.toHaveProperty("error");
      expect(await outcome(cut(bytes, lengths), options)).toEqual(whole);
    });
    await fc.assert(property, { seed: 4, numRuns: 200 });
  });

  it("never changes the result or the named error that damaged bytes give", async () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('"\n\r,; \0[')));
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.constantFrom(0, 1, 1, 999), fc.array(byte, { maxLength: 2 })),
      { minLength: 1, maxLength: 3 },
    );
    const property = fc.asyncProperty(saved, edits, sizes, async ({ bytes, options }, changes, lengths) => {
      const damaged = [...bytes];
      for (const [at, removed, added] of changes)
        damaged.splice(at % (damaged.length + 1), removed, ...added);
      expect(await outcome(cut(Buffer.from(damaged), lengths), options)).toEqual(
        await outcome([damaged], options),
      );
    });
    await fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

describe("the fast path for CSV", () => {
  it("agrees with csv-parse on every record that it accepts", () => {
    const text = fc.string({
      unit: fc.constantFrom("a", "é", ",", ",", '"', '"', '""', " ", "\t", "\n"),
      maxLength: 14,
    });
    let accepted = 0;
    for (const line of fc.sample(text, { seed: 6, numRuns: 5000 })) {
      const bytes = Buffer.from(`${line}\n`);
      const record = new CsvRecord();
      const end = record.scan(bytes, 0, 44);
      if (end < 0) continue;
      accepted++;
      const [{ record: cells, info }] = parse(bytes, {
        to: 1,
        info: true,
        relax_quotes: true,
        record_delimiter: "\n",
      });
      expect([record.texts(), end, record.lines]).toEqual([
        cells.map((cell) => cell.trim()),
        info.bytes,
        info.lines,
      ]);
    }
    expect(accepted).toBeGreaterThan(2000);
  });
});
