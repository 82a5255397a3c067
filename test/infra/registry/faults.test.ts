import { describe, expect, it, vi } from "vitest";
import { codecsOver, SIGNATURE } from "../../../infra/registry/codec.js";
import { confluentHeader } from "../../../infra/registry/framing.js";
import { standInRegistry } from "../../support/stand-in-registry.js";
import { failureOf, saying } from "../failure-of.js";
import { bodyOf, codecsAt, framed, outcomesOf, ROW, row, SHOP, withHeader } from "./rows.js";

const ours = framed(1, bodyOf(ROW));
const theirs = framed(1, bodyOf(SHOP));
const signed = (value) => withHeader(value, SIGNATURE, Buffer.alloc(0));
const broken = () => Promise.reject(new Error("The registry was asked."));
const untouchable = codecsOver({ register: broken, lookUp: broken });

describe("our own records", () => {
  it("are read in either framing, whatever the id, with no registry", async () => {
    const single = (await codecsOver(null).encoder("rows", ROW)).encode(row);
    const records = [ours, framed(77, bodyOf(ROW)), single];
    expect(await outcomesOf(untouchable.ownDecoder(ROW), ...records)).toEqual([row, row, row]);
  });

  it("are told from stray bytes when damaged, and tell of a newer version", () => {
    const decoder = untouchable.ownDecoder(ROW);
    const records = [ours.subarray(0, -2), framed(9, Buffer.from([4, 1])), Buffer.from("stray bytes"), null];
    expect(records.map(decoder.isFramed)).toEqual([true, true, false, false]);
    expect(records.map(decoder.versionOf)).toEqual([1, 2, null, null]);
  });

  it("need no look-up as rows, when signed or when their id is given", async () => {
    expect(await outcomesOf(untouchable.decoder(ROW), signed(ours))).toEqual([row]);
    expect(await outcomesOf(untouchable.decoder(ROW, { ownIds: [1] }), ours)).toEqual([row]);
  });
});

describe("a registry that forgets", () => {
  it("is not asked again about a schema that has been used, or registered", async () => {
    const registry = await standInRegistry();
    const codecs = codecsAt(registry.url, { patienceMs: 0 });
    const decoder = codecs.decoder(ROW);
    const values = [
      (await codecs.encoder("rows", ROW)).encode(row),
      framed(registry.add("s", SHOP).id, bodyOf(SHOP)),
    ];
    await decoder.prepare(values);
    await registry.down();
    expect(await outcomesOf(decoder, ...values)).toEqual([row, row]);
    expect((await codecs.encoder("rows", ROW)).header).toEqual(confluentHeader(1));
    expect(decoder.ownIds()).toEqual([1]);
  });

  it.each([
    ["ours, and then another's", ROW, SHOP],
    ["another's, and then ours", SHOP, ROW],
  ])("leaves both writers readable under an id that was %s", async (_, first, second) => {
    const registry = await standInRegistry();
    const decoder = codecsAt(registry.url).decoder(ROW);
    await decoder.prepare([framed(registry.add("rows-value", first).id, bodyOf(first))]);
    registry.empty();
    registry.add("rows-value", second);
    expect(await outcomesOf(decoder, ours, theirs, ours)).toEqual([row, row, row]);
  });

  it("never has a foreign row with the shape of ours taken for ours", async () => {
    const registry = await standInRegistry();
    const [version, kind, ...rest] = ROW.fields;
    const turned = { ...kind, type: { ...kind.type, symbols: ["END", "WATERMARK", "ROW"] } };
    const twin = { ...ROW, fields: [version, turned, ...rest] };
    const value = framed(registry.add("rows-value", twin).id, bodyOf(twin));
    expect(await outcomesOf(codecsAt(registry.url).decoder(ROW), signed(ours), value)).toEqual([row, row]);

    // Once both schemas are known by the id, a row with no signature could be of either.
    const decoder = codecsAt(registry.url).decoder(ROW, { ownIds: [1] });
    const [, outcome] = await outcomesOf(decoder, value.subarray(0, -1), value);
    expect(outcome).toMatch(/either schema/);
  });

  it("does not make a signature enough, as headers get copied", async () => {
    const registry = await standInRegistry();
    registry.add("rows-value", SHOP);
    expect(await outcomesOf(codecsAt(registry.url).decoder(ROW), signed(theirs))).toEqual([row]);
  });

  it("still has a schema by its subject when it denies the id", async () => {
    const registry = await standInRegistry();
    registry.add("rows-value", ROW);
    registry.fault = (line) => line.startsWith("GET /schemas") && [404];
    const decoder = codecsAt(registry.url).decoder(ROW, { topic: "rows" });
    expect(await outcomesOf(decoder, ours, framed(2, bodyOf(ROW)))).toEqual([
      row,
      expect.stringMatching(/does not know/),
    ]);
  });
});

describe("a 403", () => {
  it("for an unknown id is one bad record", async () => {
    const registry = await standInRegistry();
    registry.unknownIdStatus = 403;
    registry.add("rows-value", ROW);
    expect(await outcomesOf(codecsAt(registry.url).decoder(ROW), framed(9, bodyOf(ROW)), ours)).toEqual([
      expect.stringMatching(/schema 9.*does not know.*403/),
      row,
    ]);
  });

  it("is so too for a user who may not list subjects, until the login is refused", async () => {
    const registry = await standInRegistry();
    const codecs = codecsAt(registry.url);
    await codecs.encoder("rows", ROW);
    registry.fault = (line) => line.startsWith("GET") && [403];
    expect(await outcomesOf(codecs.decoder(ROW), ours)).toEqual([expect.stringMatching(/403/)]);
    registry.fault = () => [403];
    for (const anyone of [codecs, codecsAt(registry.url)])
      expect(await failureOf(anyone.decoder(ROW).prepare([ours]))).toMatchObject(
        saying("AUTHENTICATION_FAILED", /login/),
      );
  });
});

describe("a registry that is away", () => {
  it.each([
    [429, () => "1"],
    [503, () => new Date(Date.now() + 2000).toUTCString()],
  ])("is left alone for the Retry-After of a %i", async (status, after) => {
    const registry = await standInRegistry();
    registry.add("rows-value", ROW);
    registry.fault = () => registry.requests.length === 1 && [status, { "retry-after": after() }];
    expect(await outcomesOf(codecsAt(registry.url).decoder(ROW), ours)).toEqual([row]);
    expect(registry.requests[1].at - registry.requests[0].at).toBeGreaterThan(900);
  });

  it("is waited for with one warning, until it is back or the signal aborts", async () => {
    const registry = await standInRegistry();
    await registry.down();
    const [entries, stop] = [[], new AbortController()];
    const codecs = codecsAt(registry.url, { onLog: (entry) => entries.push(entry) });
    const waiting = Promise.all([codecs.encoder("a", ROW), codecs.encoder("b", ROW)]);
    const abandoned = codecsAt(registry.url, { signal: stop.signal }).encoder("c", ROW);
    await vi.waitFor(() => expect(entries).not.toEqual([]), 20_000);
    stop.abort();
    await expect(abandoned).rejects.toBe(stop.signal.reason);
    await registry.up();
    expect((await waiting).map(({ header }) => header)).toEqual([confluentHeader(1), confluentHeader(1)]);
    expect(entries).toMatchObject([
      { level: "warn", message: expect.stringMatching(/not available.*Trying again/) },
    ]);
  });

  it("is not waited for at a wrong path", async () => {
    const codecs = codecsAt(`${(await standInRegistry()).url}/wrong`, { patienceMs: 600_000 });
    for (const work of [() => codecs.encoder("rows", ROW), () => codecs.decoder(ROW).prepare([ours])])
      expect(await failureOf(work())).toMatchObject(saying("REGISTRY_FAILED", /path in --registry/));
  });
});

describe("a schema", () => {
  it("is found in another context, by the topic's subject or by the URL", async () => {
    const registry = await standInRegistry();
    registry.add("rows-value", SHOP, { context: ".team" });
    const inTeam = codecsAt(`${registry.url}/contexts/.team`);
    for (const decoder of [codecsAt(registry.url).decoder(ROW, { topic: "rows" }), inTeam.decoder(ROW)])
      expect(await outcomesOf(decoder, theirs)).toEqual([row]);
    expect((await inTeam.encoder("rows", ROW)).header).toEqual(confluentHeader(2));
  });

  it("may be named in a record's header, by id or GUID", async () => {
    const registry = await standInRegistry();
    const { id, guid } = registry.add("rows-value", SHOP);
    const headers = [
      confluentHeader(id),
      Buffer.from(`01${guid.replaceAll("-", "")}`, "hex"),
      Buffer.alloc(17, 1),
    ];
    const records = headers.map((header) => withHeader(bodyOf(SHOP), "__value_schema_id", header));
    expect(await outcomesOf(codecsAt(registry.url).decoder(ROW), ...records)).toEqual([
      row,
      row,
      expect.stringMatching(/schema 01010101-0101-.*does not know/),
    ]);
  });
});
