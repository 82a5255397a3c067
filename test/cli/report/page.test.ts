import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { packReport } from "../../../cli/report/pack-report.js";
import { renderReport } from "../../../cli/report/render-report.js";
import { safeText } from "../../../schemas/data/safe-text.js";
import { describeWith } from "../../support/programs.js";
import { HOSTILE_NAMES, repeat, resultOf, ruleOf } from "../output/results.js";
import { launchBrowser, openFile } from "./browser.js";

const [MARKUP] = HOSTILE_NAMES;
const baskets = [
  ...repeat(9, ["Zoë", "Ann"]),
  ...repeat(5, ["Ann", "Bo"]),
  ...repeat(7, ["Cy", "Anna"]),
  ...HOSTILE_NAMES.flatMap((name) => repeat(2, [name, "Host"])),
];
const decade = (start, own) => resultOf(own, 2, { window: { start, end: start + 10 } });

describeWith(["chromium"], "a report in a browser", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  let folder: string;
  let opened: Awaited<ReturnType<typeof openFile>>;

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), "basketflow-report-"));
    browser = await launchBrowser();
  });
  afterEach(async () => {
    await opened.page.close();
    expect(opened.problems).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await rm(folder, { recursive: true });
  });

  async function open(results, options = {}) {
    const content = { title: MARKUP, facts: [["Input", MARKUP]], warnings: [MARKUP], clock: "year", results };
    const path = join(folder, "report.html");
    await writeFile(path, await renderReport(packReport(content, Infinity)));
    opened = await openFile(browser, path, options);
    return opened.page;
  }

  const rowsOf = (id) =>
    opened.page
      .locator(`#${id} tbody tr`)
      .evaluateAll((rows) =>
        rows.map((row) => [...row.querySelectorAll(".chip")].map((chip) => chip.textContent).join("+")),
      );
  const sortBy = (id, name) => opened.page.locator(`#${id} th`).getByRole("button", { name }).click();
  const soon = (read) => expect.poll(read, { timeout: 20_000 });

  it("searches names whatever their case and accents, and several at once", async () => {
    const page = await open([resultOf(baskets, 2)]);
    await page.getByRole("searchbox").fill("ann");
    await soon(() => rowsOf("itemsets")).toEqual(["Ann+Zoë", "Anna+Cy", "Ann+Bo"]);
    await page.locator("#itemsets").getByRole("button", { name: "Ann", exact: true }).first().click();
    expect(await rowsOf("itemsets")).toEqual(["Ann+Zoë", "Ann+Bo"]);
    await page.getByRole("searchbox").fill("ZOE + ann");
    await soon(() => rowsOf("rules")).toEqual(["Zoë+Ann", "Ann+Zoë"]);
    await page.getByRole("searchbox").fill("nobody");
    await soon(() => page.locator("#itemsets .caption").textContent()).toBe("0 of 23 itemsets.");
  });

  it("sorts by any column, both ways", async () => {
    await open([resultOf(baskets.slice(0, 21), 2)]);
    await sortBy("itemsets", "Items");
    expect(await rowsOf("itemsets")).toEqual(["Ann+Bo", "Ann+Zoë", "Anna+Cy"]);
    await sortBy("itemsets", "Count");
    expect(await rowsOf("itemsets")).toEqual(["Ann+Zoë", "Anna+Cy", "Ann+Bo"]);
    await sortBy("rules", "Confidence");
    await sortBy("rules", "Confidence");
    expect((await rowsOf("rules")).slice(0, 2)).toEqual(["Ann+Bo", "Ann+Zoë"]);
  });

  it("shows hostile names as text", async () => {
    const page = await open([resultOf(baskets, 2)]);
    expect(await page.title()).toBe(`${MARKUP} · basketflow`);
    expect(await page.locator("#itemsets .chip").allTextContents()).toEqual(
      expect.arrayContaining(HOSTILE_NAMES.map(safeText)),
    );
    expect(await page.locator("img").count()).toBe(0);
  });

  it("lets no name in a chart change the page's objects", async () => {
    const page = await open([decade(1950, baskets), decade(1960, baskets)]);
    await page.getByLabel("Follow").selectOption("Single items");
    expect(await page.evaluate(() => Object.keys(Object.prototype))).toEqual([]);
  });

  it("keeps a hostile name as text in a tooltip, and opens the window that is clicked", async () => {
    const page = await open([
      decade(1950, baskets.slice(0, 9)),
      decade(1960, repeat(3, [MARKUP, "Host"])),
      decade(1970, baskets.slice(0, 21)),
    ]);
    await page.getByRole("searchbox").fill("Host");
    await soon(() => rowsOf("itemsets")).toEqual([]);
    await page.locator("#trends .chart").click({ position: { x: 700, y: 15 } });
    expect(await page.getByLabel("Window", { exact: true }).inputValue()).toBe("1960–1969");
    expect(await rowsOf("itemsets")).toEqual([`${MARKUP}+Host`]);
    await page.locator("#trends .chart").hover({ position: { x: 710, y: 15 } });
    await soon(() => page.locator("#trends .tip").textContent()).toContain(MARKUP);
    expect(await page.locator("img").count()).toBe(0);
  });

  it("says why a window is empty", async () => {
    const failed = { ...decade(1960, [["x"]]), failure: "Too many itemsets." };
    const page = await open([decade(1950, baskets), failed]);
    await page.getByLabel("Window", { exact: true }).selectOption("1960–1969");
    expect(await page.locator(".note").allTextContents()).toContain("No results: Too many itemsets.");
  });

  it("follows the reader's scheme, and can be switched", async () => {
    const page = await open([resultOf(baskets, 2)], { colorScheme: "dark" });
    const scheme = () => page.evaluate(() => getComputedStyle(document.body).colorScheme);
    expect(await scheme()).toBe("dark");
    await page.getByLabel("Light or dark").click();
    expect(await scheme()).toBe("light");
  });

  it("holds 100,000 results, of which it lays out one page", async () => {
    const pairs = Array.from({ length: 100_000 }, (_, i) => [
      `left ${i % 400}.`,
      `right ${Math.floor(i / 400)}.`,
    ]);
    const itemsets = pairs.map((items, i) => ({ items, labels: items, count: 100_001 - i }));
    const rules = itemsets.map(({ items: [a, b], count }) =>
      ruleOf([a], [b], { count, confidence: 0.5, lift: count }),
    );
    const page = await open([resultOf([], 2, { baskets: 1e6, bySize: [0n, 100_000n], itemsets, rules })]);
    await page.locator("#itemsets").getByRole("button", { name: "Next" }).click();
    expect(await page.locator("#itemsets [role=status]").textContent()).toBe("16–30 of 100,000");
    expect(await page.locator("tbody tr").count()).toBe(30);
    await page.getByRole("searchbox").fill("left 399. + right 249.");
    await soon(() => rowsOf("rules")).toEqual(["left 399.+right 249."]);
  });
});
