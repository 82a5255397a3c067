import { describe, expect, it } from "vitest";
import { checkOptions } from "../../../schemas/options/check.js";
import { RUN_OPTIONS } from "../../../schemas/options/commands.js";
import {
  JOB_OPTIONS,
  jobSettingsOf,
  readJobOptions,
  writeJobOptions,
} from "../../../schemas/options/job-settings.js";

const store = (options) => writeJobOptions(jobSettingsOf(checkOptions(RUN_OPTIONS, options)));

const EVERYTHING = {
  dropRedundant: true,
  sort: "zhang",
  where: ["lift >= 2.0", "leverage>1%"],
  consequent: "c",
  maxConsequent: 1,
  minConfidence: "70%",
  maxItemsets: "5e3",
  memory: "1M",
  miner: "pcy",
  plan: "levelwise",
  with: ["b", " a", "b"],
  top: 50,
  kind: "closed",
  maxSize: 4,
  minSize: 2,
  minSupport: "0.05%",
  grace: "60s",
  window: "sliding:60m/15m",
};

const OF_A_SOURCE = {
  ...{ valueFormat: "json", startAt: "2026-01-02T03:04:05+01:00", stopAt: "latest", sessionGap: "1800s" },
  ...{ basketColumn: ["shop", "till"], itemColumn: "lines[].sku", labelColumn: "lines[].name" },
  ...{ timeColumn: ["day", "hour"], dateOrder: "dmy", filter: ["lines[].n > 0"], without: ["bag"] },
};
const OF_TEXTS = { textColumn: "body", language: "de" };

describe("a job's stored options", () => {
  it("have one spelling and one order", () => {
    expect(JSON.stringify(store(EVERYTHING))).toBe(
      JSON.stringify({
        window: "sliding:1h/15m",
        grace: "1m",
        minSupport: "0.0005",
        minSize: "2",
        maxSize: "4",
        kind: "closed",
        top: "50",
        with: ["a", "b"],
        plan: "levelwise",
        miner: "pcy",
        memory: "1048576",
        maxItemsets: "5000",
        minConfidence: "0.7",
        maxConsequent: "1",
        consequent: ["c"],
        where: ["leverage>0.01", "lift>=2"],
        sort: "zhang",
        dropRedundant: true,
        maxAhead: "1h",
      }),
    );
  });

  it("are the same with --publish full as without", () => {
    expect(store({ publish: "full" })).toEqual(store({}));
  });

  it("are those that are declared as stored", () => {
    const declared = Object.keys(JOB_OPTIONS).filter((name) => JOB_OPTIONS[name].stored);
    const written = Object.assign(
      ...[
        { ...EVERYTHING, seed: 7, role: "worker" },
        { minCount: 2, emitEvery: "1s", publish: "changes", keepWindows: 3 },
        OF_A_SOURCE,
        OF_TEXTS,
        { minConfidence: 1, anyConsequent: "c", significance: 0.01, timeZone: "Asia/Tokyo" },
        { itemColumn: "tags", itemSeparator: "|" },
      ].map(store),
    );
    expect(Object.keys(written).sort()).toEqual(declared.sort());
  });

  it.each([
    EVERYTHING,
    OF_A_SOURCE,
    OF_TEXTS,
    {},
    { minCount: 3, minConfidence: 0, window: "tumbling:5", grace: 0 },
  ])("come back as they went: %#", (options) => {
    const stored = store(options);
    expect(JSON.stringify(writeJobOptions(readJobOptions(stored)))).toBe(JSON.stringify(stored));
  });

  it("spell out defaults, but those of rules only with rules", () => {
    const defaults = {
      window: "all",
      minSize: "1",
      kind: "all",
      plan: "auto",
      miner: "auto",
      memory: "67108864",
      maxItemsets: "10000000",
    };
    expect(store({ with: [], dropRedundant: false })).toEqual(defaults);
    expect(store({ minConfidence: 0 })).toEqual({ ...defaults, minConfidence: "0", sort: "lift" });
  });

  it("gain no option that the job was created without", () => {
    expect(readJobOptions({ minCount: "2" }).options).toEqual({ minCount: 2 });
  });
});
