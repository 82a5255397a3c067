import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { openFiles } from "../../../sources/files/open-files.js";
import { dumpOfPrincipals, locateDump, looksLikePrincipals } from "../../../sources/imdb/locate.js";
import { CASTS, csv, dumpOf, filesOf, folderOf, raw, read, TABLES, tsv, withHeader } from "./dumps.js";

const gzipped = (rows, table) => gzipSync(raw(rows, table));
const principals = TABLES["title.principals"];

describe("finding the dump", () => {
  it.each([
    ["a flat folder", raw, (table) => `${table}.tsv`],
    ["gzipped files", gzipped, (table) => `${table}.tsv.gz`],
    ["Kaggle's folders of data.tsv", raw, (table) => `${table}.tsv/data.tsv`],
    ["Kaggle's folders that repeat the name", raw, (table) => `imdb/${table}.tsv/${table}.tsv`],
    ["names with underscores and capitals", raw, (table) => `${table.replace(".", "_").toUpperCase()}.TXT`],
    ["files under other names, by their headers", raw, (table) => `${table.length}.tsv`],
    ["files under other names, by their rows", tsv, (table) => `${table.length}.tsv`],
  ])("reads %s", async (_, save, nameOf) => {
    expect((await read(dumpOf(TABLES, save, nameOf))).casts).toEqual(CASTS);
  });

  it("reads the files named one by one, in any order", async () => {
    const folder = dumpOf();
    const paths = Object.keys(TABLES).map((table) => join(folder, `${table}.tsv`));
    expect((await read(paths.reverse())).casts).toEqual(CASTS);
  });

  it("reads Kaggle's zip, alone or beside its unpacked files", async () => {
    const folder = dumpOf(TABLES, raw, (table) => `${table}.tsv/data.tsv`);
    execFileSync("zip", ["-qr", "archive.zip", "."], { cwd: folder });
    expect((await read(join(folder, "archive.zip"))).casts).toEqual(CASTS);
    expect((await read(folder)).summary.rows).toBe(principals.length);
  });

  it("reads a table in parts, each with its header", async () => {
    const { "title.principals.tsv": _, ...others } = filesOf();
    const folder = folderOf({
      ...others,
      "title.principals.tsv/part-0.tsv": raw(principals.slice(0, 1), "title.principals"),
      "title.principals.tsv/part-1.tsv.gz": gzipped(principals.slice(1), "title.principals"),
    });
    expect((await read(folder)).casts).toEqual(CASTS);
  });

  it("takes the unpacked one of two copies", async () => {
    const folder = folderOf({ ...filesOf(), ...filesOf(TABLES, gzipped, (table) => `${table}.tsv.gz`) });
    const { files } = await locateDump([folder]);
    expect(files["title.principals"].map(({ name }) => name)).toEqual([join(folder, "title.principals.tsv")]);
  });

  it("passes over IMDb's other tables and unfinished downloads, and names any other file", async () => {
    const extra = { "title.akas.tsv": "x", "name.basics.tsv.gz.part": "x", "notes.txt": "x" };
    const folder = folderOf({ ...filesOf(), ...extra });
    expect((await read(folder)).summary.warnings).toEqual([
      `not read, being no part of the dump: ${join(folder, "notes.txt")}`,
    ]);
  });

  it("refuses two dumps at once", async () => {
    await expect(locateDump([dumpOf(), dumpOf()])).rejects.toThrow(/both title.principals; name one dump/);
  });

  it("says so when title.principals is missing", async () => {
    const { "title.principals": _, ...others } = TABLES;
    await expect(locateDump([dumpOf(others)])).rejects.toThrow(/has no title.principals; add it/);
  });

  it("leaves other input, and a lone title.basics, to the other readers", async () => {
    const folder = folderOf({ "orders.csv": "order,item\n1,tea\n" });
    for (const path of [folder, "-", join(folder, "absent"), join(dumpOf(), "title.basics.tsv")]) {
      expect(await locateDump([path])).toBeNull();
    }
  });
});

describe("title.principals alone", () => {
  const headed = withHeader(principals, "title.principals");

  it("is known by its first bytes", () => {
    const forms = [tsv(headed), tsv(principals), csv(headed, ";", true), csv(principals, ",")];
    for (const text of forms) {
      expect(looksLikePrincipals(Buffer.from(text))).toBe(true);
      expect(looksLikePrincipals(Buffer.from(`\ufeff${text}`, "utf16le"))).toBe(true);
    }
    for (const text of ["", "tt1 tt2 nm3\n", "tconst,nconst\ntt1,nm1\n", filesOf()["title.basics.tsv"]]) {
      expect(looksLikePrincipals(Buffer.from(text))).toBe(false);
    }
  });

  it("gives every title, by ids, with a warning", async () => {
    const { casts, summary } = await read(dumpOfPrincipals(await openFiles([folderOf({ x: tsv(headed) })])));
    expect(casts).toMatchObject({ tt0000001: ["nm0000001", "nm10000002"], tt0000002: ["nm0000001"] });
    expect(summary.description).toBe("imdb, title.principals alone");
    expect(summary.warnings[0]).toMatch(/cannot be filtered by type/);
  });

  it.each([
    [{ titleTypes: ["movie"] }, "--title-types needs title.basics"],
    [{ years: "1990-" }, "--years needs title.basics"],
    [{ genres: ["Drama"] }, "--genres needs title.basics"],
    [{ time: "year" }, "--time year needs title.basics"],
    [{ professions: ["actor"] }, "--professions needs name.basics"],
  ])("refuses %j", async (options, message) => {
    await expect(read(dumpOf({ "title.principals": principals }), options)).rejects.toThrow(message);
  });
});
