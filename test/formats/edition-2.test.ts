import { describe, expect, it } from "vitest";
import { RecentBaskets } from "../../operators/state/recent-baskets.js";
import {
  lingerOf,
  optionsOfJob,
  settingsOfJob,
  writeJobOptions,
} from "../../schemas/options/job-settings.js";
import { readStored, writeStored } from "../../schemas/wire/stored.js";
import { eventsOf } from "../operators/rows.js";
import { fixtureLines } from "./fixtures.js";

const STORED = ["edition-2", "user-topics"].flatMap((folder) => fixtureLines(`../${folder}/stored.jsonl`));

describe("the second edition", () => {
  it.each(STORED)("reads and writes a $form", ({ form, version, text, value }) => {
    expect(readStored(form, text, "a place", version)).toEqual(value);
    expect(writeStored(form, value, version)).toBe(text);
  });

  it("takes a job's settings to mean what they meant, and refuses a later edition", () => {
    const [{ value }] = STORED;
    const settings = settingsOfJob(value);
    expect([settings.edition, settings.maxAhead, lingerOf(settings)]).toEqual([2, 21_600_000, 62_000]);
    expect(() => settingsOfJob({ ...value, laterEdition: 4 })).toThrow(/version 4.*upgrade basketflow/);
  });

  it("reads the options of a job on a user's topic", () => {
    const { value } = STORED.find(({ value }) => value.source);
    expect(writeJobOptions(settingsOfJob(value))).toEqual(optionsOfJob(value));
  });

  it("gives a job with no edition none of its rules", () => {
    const settings = settingsOfJob({ options: STORED[0].value.options });
    expect([settings.edition, settings.maxAhead, lingerOf(settings)]).toEqual([1, Infinity, null]);
  });

  it("knows a basket in a commit by the same hash: FNV-1a, less its last two bits", () => {
    const recent = new RecentBaskets(4);
    const [rows] = eventsOf(["a", "aé😀", 12, "12"].map((basket) => ({ basket })));
    for (let run = 0; run < 4; run++) recent.add(rows, run, run);
    const fnv = (text) =>
      text.split("").reduce((hash, unit) => Math.imul(hash ^ unit.charCodeAt(0), 0x01000193), 0x811c9dc5);
    expect(recent.copy().ids).toEqual([0xe40c292c >>> 2, fnv("aé😀") >>> 2, fnv("12") >>> 2]);
  });
});
