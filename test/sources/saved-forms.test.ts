import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import {
  basketsOf,
  file,
  folder,
  read,
  readChunks,
  readText,
  refusal,
  refusalOf,
  utf16be,
  windows1252,
} from "./read.js";
import { storedZip } from "./stored-zip.js";

const SAMPLES = {
  table: "order_id,product\n1,crème\n2,baker’s €\n1,tea\n",
  letterboxd: "id,name,role\n1,Zoë Lee,Cook\n1,Bo,\n2,Zoë Lee,Maid\n",
  tweets: "language,text\nen,Café moon\nde,Mond\nen,sun\n",
  baskets: "crème,whole milk\ntea\nwhole milk,tea,€\n",
  jsonl: '["crème","tea"]\n{"items":["€"]}\n',
};
const ANY_FILE = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE with a mark": (text) => utf16be(`\ufeff${text}`),
  "UTF-16LE with no mark": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE with no mark": utf16be,
  "Windows-1252": windows1252,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n \n")}`,
  "decomposed accents": (text) => text.normalize("NFD"),
  gzip: (text) => gzipSync(text),
  "gzip in two members, padded": (text) =>
    Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9)), Buffer.alloc(9)]),
  "a zip": (text) => storedZip({ "__MACOSX/._a": "\0\0", "data/a": text }),
};
const ANY_CSV = {
  semicolons: (text) => text.replaceAll(",", ";"),
  tabs: (text) => text.replaceAll(",", "\t"),
  "a sep= line": (text) => `sep=;\n${text.replaceAll(",", ";")}`,
  "empty rows": (text) => text.replaceAll("\n", "\n,,\n"),
  "padded cells": (text) => text.replaceAll(",", " ,\u00a0"),
  "quoted cells": (text) => text.replace(/[^,\n]+/g, '"$&"'),
  "padded quoted cells": (text) => text.replace(/[^,\n]+/g, ' "$&" '),
  "trailing separators": (text) => text.replaceAll("\n", ",\n"),
};
const ANY_HEADER = {
  "a title": (text) => `Export, all of it\n\n${text}`,
  "a padded title": (text) => `Export,,\n,,\n${text}`,
  "a header in capitals": (text) => text.replace(/.*/, (header) => header.toUpperCase().replace("_", " ")),
  "a repeated header": (text) => text + text.split("\n")[0],
};

describe.each(Object.entries(SAMPLES))("%s as people save it", (format, clean) => {
  const forms = {
    ...ANY_FILE,
    ...(format !== "jsonl" && ANY_CSV),
    ...(!["jsonl", "baskets"].includes(format) && ANY_HEADER),
  };
  it.each(Object.entries(forms))("reads the same with %s", async (_, save) => {
    const baskets = await basketsOf(clean);
    expect(baskets.length).toBeGreaterThan(1);
    expect(await readText(save(clean))).toMatchObject({ format, baskets });
  });
});

describe("encodings", () => {
  it("finds Windows-1252 when its first byte comes megabytes in", async () => {
    const { baskets, description, warnings } = await readText(
      windows1252(`${`${"a".repeat(99)}\n`.repeat(25_000)}€ é\n`),
    );
    expect(baskets.at(-1)).toEqual(["é", "€"]);
    expect([description, warnings]).toEqual([
      "baskets, Windows-1252, separated by spaces",
      [expect.stringContaining("--encoding")],
    ]);
  });

  it("does not take another code page for Windows-1252", async () => {
    const cyrillic = Buffer.from([0xf5, 0xeb, 0xe5, 0xe1, 10]);
    expect(await refusalOf(cyrillic)).toMatch(/^AMBIGUOUS_INPUT.*line 1.*--encoding/);
    expect(await basketsOf(cyrillic, { encoding: "cp1251" })).toEqual([["хлеб"]]);
  });

  it("refuses a file in two encodings, whichever comes first", async () => {
    const [utf8, western] = [Buffer.from("é\n"), windows1252("é\n")];
    expect(await refusalOf(Buffer.concat([utf8, western]))).toMatch(/line 2.*--encoding/);
    expect(await refusalOf(Buffer.concat([western, utf8]))).toMatch(/line 2.*--encoding/);
    expect(await refusalOf(Buffer.concat([Buffer.from("é"), western]))).toMatch(/line 1.*--encoding/);
  });

  it("refuses UTF-16 cut inside a character", async () => {
    expect(await refusalOf(Buffer.from("\ufeffa b\nc d", "utf16le").subarray(0, -1))).toContain("line 2");
  });
});

describe("several files", () => {
  it("reads a folder's parts in natural order, without markers", async () => {
    const path = folder({
      "part-10": "c\n",
      "part-2.gz": gzipSync("b"),
      "part-1": "a",
      "part-3": "",
      _SUCCESS: "x",
      ".part-1.crc": "y",
      "README.md": "z",
      "z/part-1": "d",
    });
    expect((await read(path)).baskets).toEqual([["a"], ["b"], ["c"], ["d"]]);
  });

  it("reads paths in the order given", async () => {
    expect(await read([file("b\n"), file("a\n")])).toMatchObject({
      baskets: [["b"], ["a"]],
      description: expect.stringContaining("2 files"),
    });
  });

  it("reads gzip on standard input", async () => {
    expect(await readChunks([gzipSync("a b\n")])).toMatchObject({ baskets: [["a", "b"]], progress: null });
  });

  it.runIf(process.platform !== "win32")("reads a named pipe", async () => {
    const pipe = join(folder({}), "pipe");
    execFileSync("mkfifo", [pipe]);
    const [{ baskets }] = await Promise.all([read(pipe), writeFile(pipe, "a b\n")]);
    expect(baskets).toEqual([["a", "b"]]);
  });

  it("says when there is nothing to read", async () => {
    expect(await readText("\n")).toMatchObject({ baskets: [], warnings: ["the input is empty"] });
    expect(await refusal(read(folder({ _SUCCESS: "" })))).toMatch(/^MISSING_INPUT.*no data files/);
    expect(await refusal(read(join(folder({}), "absent")))).toMatch(/^MISSING_INPUT.*does not exist/);
    expect(await refusal(read(["-", "-"]))).toContain("only once");
  });
});
