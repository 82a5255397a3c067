import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { startServing } from "../../pipelines/serve/serving.js";
import { folderWith } from "../../support/command.js";
import { describeWith } from "../../support/programs.js";
import { launchBrowser } from "../report/browser.js";

const MARKUP = "<img src=x onerror=alert(1)><b>Bo</b>";
const castOf = (year) =>
  year % 3 === 0 ? ["Zoë Adler", MARKUP] : ["Zoë Adler", `Newcomer ${Math.floor(year / 4)}`];
const FILMS = Array.from({ length: 400 }, (_, film) =>
  JSON.stringify({ items: castOf(film >> 1), time: 1800 + (film >> 1) }),
);
const withFilms = () => folderWith({ "films.jsonl": FILMS.join("\n"), token: "s3cret" });
const MINING = "films.jsonl --time year --window sliding:8/2 --min-count 2 --threads 1";
const soon = (read) => expect.poll(read, { timeout: 40_000 });

describeWith(["chromium"], "the live page in a browser", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(url, options = {}) {
    const [page, problems] = [await browser.newPage(options), []];
    page.on(
      "console",
      (message) => /Failed to load resource/.test(message.text()) || problems.push(message.text()),
    );
    page.on("pageerror", (error) => problems.push(error.stack));
    page.on(
      "request",
      (request) => request.url().startsWith(new URL(url).origin) || problems.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    return page;
  }
  const windowOn = (page) => () => page.getByLabel("Window", { exact: true }).inputValue();

  it("moves during a paced replay, finds an actor by keyboard, and survives a restart", async () => {
    const cwd = withFilms();
    const first = await startServing(`${MINING} --rate 16`, { cwd });
    const page = await open(first.url);
    await soon(async () => Number(await windowOn(page)())).toBeGreaterThan(1801);
    const before = Number(await windowOn(page)());
    await soon(async () => Number(await windowOn(page)())).toBeGreaterThan(before);
    await soon(() => page.locator("#moves").innerText()).toContain("Newcomer");

    await page.getByRole("searchbox", { name: "Search for a name" }).focus();
    await page.keyboard.type("zoe");
    await page.keyboard.press("Enter");
    await soon(() => page.locator("#item .caption").first().innerText()).toMatch(
      /^Zoë Adler: in \d+ baskets/,
    );
    await soon(() => page.locator("#item tbody .chip").allTextContents()).toContain(MARKUP);
    expect([await page.locator("img, b").count(), await page.locator("#item canvas").count()]).toEqual([
      0, 1,
    ]);

    await first.stop();
    await soon(() => page.getByRole("status").innerText()).toBe("Reconnecting…");
    await startServing(`${MINING} --port ${new URL(first.url).port}`, { cwd });
    await soon(windowOn(page)).toBe("2006");
    await soon(() => page.getByRole("status").innerText()).toBe("Final");
    await page.getByRole("button", { name: "Earlier window" }).press("Enter");
    await soon(windowOn(page)).toBe("2004");
  });

  it("asks for a token, and on a phone says what goes with a basket", async () => {
    const { url } = await startServing(`${MINING} --token-file token`, { cwd: withFilms() });
    const page = await open(url, { viewport: { width: 360, height: 700 } });
    await page.getByLabel("Token").fill("s3cret");
    await page.keyboard.press("Enter");
    await page.getByRole("searchbox", { name: "Add to the basket" }).fill("<img");
    await page.locator("#basket").getByRole("button", { name: MARKUP }).click();
    await soon(() => page.locator("#basket tbody").innerText()).toMatch(/Zoë Adler\s+100.0%/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

    const linked = await open(`${url}#token=s3cret`);
    await soon(windowOn(linked)).toBe("2006");
    expect(linked.url()).toBe(url);
  });
});
