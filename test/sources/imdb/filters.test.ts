import { describe, expect, it } from "vitest";
import { CASTS, credit, dumpOf, person, read, TABLES, title } from "./dumps.js";
import { itemsetsOf } from "./itemsets.js";

const dump = dumpOf();
const titlesUnder = async (options) => Object.keys((await read(dump, options)).casts);

describe("titles as baskets", () => {
  it("takes the actors and actresses of movies, and no title without one", async () => {
    const { casts, ids, summary } = await read(dump);
    expect(Object.entries(casts)).toEqual(Object.entries(CASTS));
    expect(ids).toEqual(["nm0000001", "nm10000002", "nm1000003", "nm9999999"]);
    expect(summary).toEqual({
      format: "imdb",
      description: "imdb",
      rows: 8,
      skippedRows: 0,
      progress: 1,
      warnings: [],
    });
  });

  it("joins a title's rows wherever they are, and numbers titles by their first matching row", async () => {
    const rows = [
      credit("tt0000001", "nm1", "director"),
      credit("tt1000004", "nm2"),
      credit("tt0000001", "nm3"),
      credit("tt1000004", "nm4"),
    ];
    const { casts } = await read(dumpOf({ ...TABLES, "title.principals": rows }));
    expect(Object.entries(casts)).toEqual([
      ["tt1000004", ["nm2", "nm4"]],
      ["tt0000001", ["nm3"]],
    ]);
  });

  it("gives an actor credited twice one item, which counts once", async () => {
    const result = await read(dumpOf({ "title.principals": [credit("tt1", "nm1"), credit("tt1", "nm1")] }));
    expect(result.baskets).toEqual([[0, 0]]);
    expect([...itemsetsOf(result, 1).itemsets.counts]).toEqual([1]);
  });

  it("keeps ids of any length apart, and writes them as they came", async () => {
    const digits = ["1", "01", "0000001", "00000001", "999999999", "4294967297", "999999999999999"];
    const { casts, ids } = await read(
      dumpOf({
        "title.basics": digits.map((id) => title(`tt${id}`)),
        "title.principals": digits.map((id) => credit(`tt${id}`, `nm${id}`)),
        "name.basics": digits.map((id) => person(`nm${id}`, `P${id}`)),
      }),
      { professions: ["actor"] },
    );
    expect(ids).toEqual(digits.map((id) => `nm${id}`));
    expect(casts).toEqual(Object.fromEntries(digits.map((id) => [`tt${id}`, [`P${id}`]])));
  });

  it("counts the credits of titles that title.basics lacks", async () => {
    const { summary } = await read(dumpOf({ ...TABLES, "title.basics": TABLES["title.basics"].slice(1) }));
    expect(summary.warnings).toEqual([expect.stringContaining("left out 3 rows of title.principals")]);
  });

  it("gives each title its year, or none", async () => {
    const { years } = await read(dump, { time: "year" });
    expect(years).toEqual({ tt0000001: 1950, tt10000003: 2020, tt1000004: Number.NaN });
  });
});

describe("filters", () => {
  it.each([
    [{ titleTypes: ["SHORT"] }, ["tt0000002"]],
    [{ titleTypes: ["short", "movie", "video"] }, ["tt0000001", "tt0000002", "tt10000003", "tt1000004"]],
    [{ categories: ["self", "director"] }, ["tt0000001", "tt1000005"]],
    [{ years: "1950" }, ["tt0000001"]],
    [{ years: "1950-2020" }, ["tt0000001", "tt10000003"]],
    [{ years: "1951-" }, ["tt10000003"]],
    [{ years: "-2019" }, ["tt0000001"]],
    [{ genres: ["drama"] }, ["tt0000001"]],
    [{ genres: ["Comedy", "Horror"], years: "2000-" }, ["tt10000003"]],
  ])("%j chooses its titles", async (options, titles) => {
    expect(await titlesUnder(options)).toEqual(titles);
  });

  it("keeps the people who have a profession among their primary ones", async () => {
    const { casts } = await read(dump, { professions: ["actress"] });
    expect(casts).toEqual({ tt0000001: ["Zoë Two"], tt10000003: ["Zoë Two"] });
  });

  it.each([
    [{ titleTypes: ["movie", "film"] }, /^--title-types "film" matches nothing; choose from movie, short/],
    [{ categories: ["actors"] }, /^--categories "actors" matches nothing; choose from actor, actress/],
    [{ genres: ["SciFi"] }, /^--genres "SciFi" matches nothing; .*Sci-Fi/],
    [{ time: "timestamp" }, /use --time year/],
    ...["199", "-", "2000-1990", "19901999", "soon"].map((years) => [{ years }, /is not a range of years/]),
  ])("refuses %j", async (options, message) => {
    await expect(read(dump, options)).rejects.toMatchObject({
      code: "BAD_OPTION",
      message: expect.stringMatching(message),
    });
  });

  it.each([
    [{ titleTypes: ["video"] }, "--title-types video", "movie, short"],
    [{ professions: ["juggler"] }, "--professions juggler", "actor, actress, director, writer"],
  ])("says what there is when %j leaves nothing", async (options, asked, present) => {
    const { casts, summary } = await read(dump, options);
    expect(casts).toEqual({});
    expect(summary.warnings).toEqual([`${asked} matches no row that was looked at; those have ${present}`]);
  });

  it("accepts a title type that is new to it", async () => {
    const folder = dumpOf({ ...TABLES, "title.basics": [title("tt0000002", "podcast")] });
    expect(Object.keys((await read(folder, { titleTypes: ["podcast"] })).casts)).toEqual(["tt0000002"]);
  });
});
