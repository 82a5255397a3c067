import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { SchemaRegistry } from "@kafkajs/confluent-schema-registry";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { createCodec, createDecoder } from "../../../infra/registry/codec.js";
import { confluentHeader } from "../../../infra/registry/framing.js";
import { makeCertificates } from "../../support/certificates.js";
import { closedAddress, serve } from "../../support/loopback.js";
import { describeWith } from "../../support/programs.js";
import { SECURED_PROGRAMS } from "../../support/secured-broker.js";
import { describeBroker, testStack, uniqueName } from "../../support/stack.js";
import { failureOf, saying } from "../failure-of.js";
import { CREDIT, credit, refusalOf } from "./credit.js";

const at = (registry = testStack().registry, more = {}) =>
  resolveConnection({ brokers: testStack().brokers, registry, ...more });
const written = async (schema = CREDIT as object, value: object = credit) =>
  (await createCodec(await at(), uniqueName("rows"), schema)).encode(value);
const brief = { patienceMs: 300 };

async function api(path: string, method = "GET", body?: object) {
  const headers = { "content-type": "application/json" };
  return (await fetch(testStack().registry + path, { method, headers, body: JSON.stringify(body) })).json();
}

function relay(asked: IncomingMessage, answer: ServerResponse) {
  const { method, headers } = asked;
  const onward = request(testStack().registry + asked.url, {
    method,
    headers: { ...headers, authorization: "" },
  });
  onward.on("response", (real) => real.pipe(answer.writeHead(real.statusCode, real.headers)));
  asked.pipe(onward);
}

const behind = async (handle: typeof relay) => `http://${await serve(createServer(handle))}`;

afterEach(() => vi.unstubAllEnvs());

describeBroker("codecs with a real registry", () => {
  it("registers under <topic>-value, in the format that the registry's own client reads", async () => {
    const topic = uniqueName("rows");
    const value = (await createCodec(await at(), topic, CREDIT)).encode(credit);
    expect(value.subarray(0, 5)).toEqual(
      confluentHeader((await api(`/subjects/${topic}-value/versions/latest`)).id),
    );
    expect(await new SchemaRegistry({ host: testStack().registry }).decode(value)).toEqual(credit);
  });

  it("gives one id to all who register a new schema at once, and later", async () => {
    const topic = uniqueName("rows");
    const register = async () =>
      (await createCodec(await at(), topic, { ...CREDIT, doc: topic })).header.toString("hex");
    const headers = await Promise.all(Array.from({ length: 6 }, register));
    expect(new Set([...headers, await register()]).size).toBe(1);
  });

  it("keeps to the subject's compatibility level", async () => {
    const topic = uniqueName("rows");
    await createCodec(await at(), topic, CREDIT);
    await api(`/config/${topic}-value`, "PUT", { compatibility: "FULL" });
    const withField = async (field: object) =>
      createCodec(await at(), topic, { ...CREDIT, fields: [...CREDIT.fields, field] });
    await withField({ name: "note", type: "string", default: "" });
    expect(await api(`/config/${topic}-value`)).toEqual({ compatibilityLevel: "FULL" });
    expect(await failureOf(withField({ name: "rank", type: "int" }))).toMatchObject(
      saying("REGISTRY_FAILED", /refused the schema/),
    );
  });

  it("reads both framings and a compatible schema in one batch", async () => {
    const [title, people] = CREDIT.fields;
    const other = {
      ...CREDIT,
      namespace: "elsewhere",
      fields: [people, { name: "tags", type: { type: "map", values: "int" } }, title],
    };
    const unregistered = await createCodec({ registry: null }, "rows", CREDIT);
    const values = [
      await written(),
      await written(other, { ...credit, tags: { a: 1 } }),
      unregistered.encode(credit),
    ];
    const decoder = createDecoder(await at(), CREDIT);
    await decoder.prepare([null, ...values]);
    expect(values.map(decoder.decode)).toEqual([credit, { ...credit, year: null }, credit]);
  });

  it("finds records undecodable whose schema is unknown, incompatible or not Avro", async () => {
    const proto = {
      schemaType: "PROTOBUF",
      schema: 'syntax = "proto3"; message Credit { string title = 1; }',
    };
    const { id } = await api(`/subjects/${uniqueName("proto")}/versions`, "POST", proto);
    const incompatible = await written({ ...CREDIT, fields: [{ name: "title", type: "int" }] }, { title: 1 });
    const values = [confluentHeader(2_000_000_000), incompatible, confluentHeader(id)];
    const decoder = createDecoder(await at(), CREDIT);
    await decoder.prepare(values);
    const reasons = [/registry does not know/, /not compatible/, /not an Avro schema/];
    expect(values.map((value) => refusalOf(decoder, value))).toEqual(
      reasons.map((reason) => expect.stringMatching(reason)),
    );
  });

  it("asks again about an id that was unknown", async () => {
    const value = await written();
    let known = false;
    const url = await behind((asked, answer) =>
      known || asked.url === "/subjects" ? relay(asked, answer) : answer.writeHead(404).end(),
    );
    const decoder = createDecoder(await at(url), CREDIT);
    await decoder.prepare([value]);
    expect(refusalOf(decoder, value)).toMatch(/does not know/);
    known = true;
    await decoder.prepare([value]);
    expect(decoder.decode(value)).toEqual(credit);
  });

  it("rides out a short outage, and fetches a schema only once", async () => {
    const value = await written();
    let requests = 0;
    const url = await behind((asked, answer) =>
      ++requests <= 5 ? answer.writeHead(503).end() : relay(asked, answer),
    );
    const decoder = createDecoder(await at(url), CREDIT, { patienceMs: 60_000 });
    await decoder.prepare([value, value]);
    await decoder.prepare([value]);
    expect([decoder.decode(value), requests]).toEqual([credit, 6]);
  });

  it.each([
    ["is down", async () => `http://${await closedAddress()}`],
    ["is silent", () => behind(() => {})],
    ["stops half way", () => behind((_, answer) => answer.write("{", () => answer.destroy()))],
    ["is a web page", () => behind((_, answer) => answer.end("<html>"))],
    ["has another path", async () => `${testStack().registry}/wrong`],
  ])("blames the registry, not the record, when it %s", async (_, address) => {
    const [connection, value] = [await at(await address()), await written()];
    const failures = await Promise.all([
      failureOf(createDecoder(connection, CREDIT, brief).prepare([value])),
      failureOf(createCodec(connection, uniqueName("rows"), CREDIT, brief)),
    ]);
    expect(failures).toMatchObject(Array(2).fill(saying("REGISTRY_FAILED", /--registry/)));
  });
});

describeWith(SECURED_PROGRAMS, "a registry behind HTTPS and a login", () => {
  it("needs its authority and the right password, and never shows a wrong one", async () => {
    const folder = mkdtempSync(join(tmpdir(), "basketflow-registry-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const { ca, server } = makeCertificates(folder);
    const guard = createSecureServer(
      { cert: readFileSync(server.cert), key: readFileSync(server.key) },
      (asked, answer) => {
        const login = Buffer.from(
          asked.headers.authorization?.slice("Basic ".length) ?? "",
          "base64",
        ).toString();
        if (login === "miner:s:é@me") relay(asked, answer);
        else answer.writeHead(401).end(JSON.stringify({ message: `No such login: ${login}` }));
      },
    );
    const url = `https://${await serve(guard)}`;
    const register = async (options: object) =>
      createCodec(await at(url, options), uniqueName("rows"), CREDIT);
    expect(await failureOf(register({}))).toMatchObject(
      saying("REGISTRY_FAILED", /not trusted.*--registry-ca/),
    );
    expect(await failureOf(register({ registryCa: ca }))).toMatchObject(
      saying("AUTHENTICATION_FAILED", /requires a login/),
    );

    const login = { registryCa: ca, registryUsername: "miner" };
    vi.stubEnv("BASKETFLOW_REGISTRY_PASSWORD", "not-the-password");
    const error = await failureOf(register(login));
    expect(error).toMatchObject(saying("AUTHENTICATION_FAILED", /refused user "miner"/));
    expect(inspect(error, { depth: null })).not.toContain("not-the-password");

    vi.stubEnv("BASKETFLOW_REGISTRY_PASSWORD", "s:é@me");
    const value = (await register(login)).encode(credit);
    const decoder = createDecoder(await at(url, login), CREDIT);
    await decoder.prepare([value]);
    expect(decoder.decode(value)).toEqual(credit);
  });
});
