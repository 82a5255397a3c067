import { readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import { beforeEach, describe, expect, it } from "vitest";
import { createApp } from "../../../pipelines/serve/app.js";
import { Board } from "../../../pipelines/serve/board.js";
import { packageFile } from "../../../schemas/package-file.js";
import { asLines } from "../../chaos/baskets.js";
import { someBaskets } from "../../chaos/job-with-input.js";
import { basketflow, folderWith, jsonLines } from "../../support/command.js";
import { eventually } from "../kafka/jobs.js";
import { listenTo, startServing } from "./serving.js";

const DESCRIPTION = JSON.parse(readFileSync(packageFile("schemas/openapi.json"), "utf8"));
let cwd = "";
beforeEach(() => {
  cwd = folderWith({ "baskets.txt": asLines(someBaskets(600)), token: "s3cret\n", blank: "\n" });
});
const MINING = "baskets.txt --window tumbling:200 --min-count 4 --threads 1";
const printed = async (command) =>
  jsonLines((await basketflow(`${command} --output jsonl`.split(" "), { cwd })).stdout);
const endingAt = (end, rows) => rows.filter(({ window }) => window.end === end);

describe("serve, from files", () => {
  it("agrees with mine, rules and predict, by window, item and page", async () => {
    const { get, stop } = await startServing(MINING, { cwd });
    const commands = ["mine", "rules", "predict --item i1 --item i2", "mine --changes"];
    const [itemsets, rules, predictions, changes] = await Promise.all(
      commands.map((command) => printed(`${command} ${MINING}`)),
    );
    const json = async (path) => (await get(`api/${path}`)).json;
    expect(await json("windows")).toEqual(
      [200, 400, 600].map((end) => ({
        window: { start: end - 200, end },
        baskets: 200,
        itemsets: endingAt(end, itemsets).length,
        final: true,
      })),
    );
    expect([rules, predictions].map((rows) => endingAt(400, rows).length > 3)).toEqual([true, true]);
    expect(await json("itemsets?limit=10000")).toEqual(endingAt(600, itemsets));
    expect(await json("rules?window=400&limit=10000")).toEqual(endingAt(400, rules));
    expect(await json("predict?window=400&item=i1&item=i2")).toEqual(endingAt(400, predictions));
    expect(await json("changes?window=400&limit=10000")).toEqual(
      expect.arrayContaining(endingAt(400, changes)),
    );
    const pairs = endingAt(200, itemsets).filter(({ items }) => items.length > 1 && items.includes("i1"));
    expect([pairs.length > 3, await json("itemsets?window=200&item=i1&min-size=2&offset=1&limit=2")]).toEqual(
      [true, pairs.slice(1, 3)],
    );
    expect(await json("rules?item=i0&item=i1&limit=10000")).toEqual(
      endingAt(600, rules).filter((rule) =>
        ["i0", "i1"].every((item) => [...rule.antecedent, ...rule.consequent].includes(item)),
      ),
    );
    const alone = itemsets.filter(({ items }) => String(items) === "i1");
    expect(await json("history?item=i1")).toEqual(alone.map(({ window, count }) => ({ window, count })));
    expect(await json("items?search=I1&limit=1")).toEqual([
      { item: "i1", label: "i1", count: Math.max(...alone.map(({ count }) => count)) },
    ]);
    expect((await stop()).status).toBe(0);
  });

  it("has the routes of its description, which answer as that says", async () => {
    const app = await createApp(new Board(1), { checkHost() {}, checkToken() {} }, "test");
    await app.ready();
    const branches = [];
    const routes = app
      .printRoutes({ commonPrefix: false })
      .trimEnd()
      .split("\n")
      .map((line) => {
        const [, indent, piece] = /^(.*?)[├└]── (\S+)/.exec(line);
        branches.splice(indent.length / 4, Infinity, piece);
        return branches.join("");
      });
    await app.close();
    expect(routes.sort()).toEqual(Object.keys(DESCRIPTION.paths).sort());

    const { get } = await startServing(MINING, { cwd });
    const ajv = new Ajv({ strict: false });
    const values = { window: 400, item: "a0", "min-size": 1, limit: 50, offset: 0, search: "i" };
    for (const [
      path,
      {
        get: { parameters = [], responses },
      },
    ] of Object.entries(DESCRIPTION.paths)) {
      if (path === "/api/events") continue;
      const query = parameters.map(({ $ref }) => $ref.split("/").at(-1)).map((name) => [name, values[name]]);
      const { status, headers, json } = await get(`${path.slice(1)}?${new URLSearchParams(query)}`);
      const [[type, { schema = {} }]] = Object.entries(responses[200].content);
      expect([path, status, headers["content-type"].split(";")[0], json?.length === 0]).toEqual([
        path,
        200,
        type,
        false,
      ]);
      expect(
        ajv.validate({ ...schema, components: DESCRIPTION.components }, json),
        `${path}: ${ajv.errorsText()}`,
      ).toBe(true);
    }
  });

  it("refuses a bad request, an unknown window and a foreign Host, each with its reason", async () => {
    const { get } = await startServing(`${MINING} --keep-windows 2`, { cwd });
    const bad = [
      "limit=-1",
      "limit=10001",
      "limit=1&limit=2",
      "offset=1.5",
      "min-size=0",
      "window=soon",
      "item=",
      "minsize=2",
      "__proto__=1",
    ];
    const statuses = {
      ...Object.fromEntries(bad.map((query) => [`api/itemsets?${query}`, 400])),
      ...{
        "api/predict": 400,
        "api/%zz": 400,
        "api/rules?window=7": 404,
        "api/itemsets?window=200": 404,
        nowhere: 404,
      },
    };
    for (const [path, status] of Object.entries(statuses))
      expect([path, await get(path)]).toMatchObject([
        path,
        { status, json: { error: expect.stringMatching(/\w/) } },
      ]);
    const hosts = ["shop.example", "127.0.0.1.shop.example", "localhost:1", "[::1]"];
    expect(await Promise.all(hosts.map(async (host) => (await get("api/windows", { host })).status))).toEqual(
      [403, 403, 200, 200],
    );
    expect((await get("", { host: "shop.example" })).status).toBe(403);
  });

  it("gives results only for its token", async () => {
    const { get } = await startServing(`${MINING} --token-file token`, { cwd });
    for (const path of ["api/windows", "api/events", "api/predict?item=i1", "%61pi/windows", "metrics"])
      for (const headers of [{}, { authorization: "Bearer s3cre" }, { authorization: "s3cret" }])
        expect(await get(path, headers)).toMatchObject({
          status: 401,
          json: { error: expect.stringContaining("Bearer") },
        });
    expect((await get("api/windows", { authorization: "Bearer s3cret" })).json).toHaveLength(3);
    expect([(await get("")).status, (await get("readyz")).status]).toEqual([200, 200]);
  });

  it.each([
    [`${MINING} --host 0.0.0.0`, /give --token-file, or --allow-no-token/],
    [`${MINING} --token-file blank`, /must hold one token/],
    [`${MINING} --job casts`, /either an input to mine, or --job/],
    ["--job casts --rate 5", /--rate cannot go with --job/],
    [`${MINING} --brokers 127.0.0.1:1`, /--brokers needs --job/],
    ["absent.txt", /absent.txt/],
  ])("refuses %s", async (flags, reason) => {
    expect(await basketflow(`serve --port 0 ${flags}`.split(" "), { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(reason),
    });
  });

  it("tells its listeners of each update, as a paced window fills", async () => {
    const { get, url } = await startServing("baskets.txt --min-count 8 --rate 500 --threads 1", { cwd });
    const events = await listenTo(url);
    await eventually(() => expect(events.at(-1)?.final).toBe(true));
    expect(events.at(-1)).toEqual((await get("api/windows")).json[0]);
    expect(events[0]).toMatchObject({
      window: null,
      final: false,
      baskets: expect.toSatisfy((baskets) => baskets < 600),
    });
    expect((await get("api/itemsets?limit=10000")).json).toEqual(
      await printed("mine baskets.txt --min-count 8"),
    );
  });
});
