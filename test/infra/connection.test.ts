import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { resolveConnection } from "../../infra/connection.js";
import { makeCertificates } from "../support/certificates.js";
import { describeWith } from "../support/programs.js";
import { failureOf, saying } from "./failure-of.js";

const folder = mkdtempSync(join(tmpdir(), "basketflow-connection-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

function file(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function setVariables(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(`BASKETFLOW_${name}`, value);
}

const printed = (value: unknown) => JSON.stringify(value) + inspect(value, { depth: null, showHidden: true });
const brokers = "a:1";

describe("resolveConnection", () => {
  it("needs nothing but brokers", async () => {
    const plain = {
      brokers: ["a:1", "b.example:2"],
      registry: null,
      tls: null,
      sasl: null,
      replicationFactor: -1,
    };
    expect(await resolveConnection({ brokers: " a:1, b.example:2," })).toEqual(plain);
    expect(await resolveConnection({ brokers: plain.brokers })).toEqual(plain);
  });

  it("prefers flags to variables", async () => {
    setVariables({ BROKERS: "env:1", REGISTRY: "http://env:2/api/", REPLICATION_FACTOR: "3", TLS: "true" });
    expect(await resolveConnection({})).toMatchObject({
      brokers: ["env:1"],
      registry: { url: "http://env:2/api" },
      replicationFactor: 3,
      tls: {},
    });
    expect(
      await resolveConnection({ brokers, registry: "none", replicationFactor: 2, tls: false }),
    ).toMatchObject({ brokers: [brokers], registry: null, replicationFactor: 2, tls: null });
  });

  it("suggests the local stack when there is nothing to connect to", async () => {
    setVariables({ BROKERS: "" });
    expect(await failureOf(resolveConnection({}))).toMatchObject(
      saying("BAD_OPTION", /basketflow stack up.*--brokers/),
    );
  });

  it("prefers a password file to the variable, and drops only its final newline", async () => {
    setVariables({ SASL_PASSWORD: "other", SASL_MECHANISM: "SCRAM-SHA-256" });
    const { sasl } = await resolveConnection({
      brokers,
      saslUsername: "u",
      saslPasswordFile: file("sasl", " a b \r\n"),
    });
    expect([sasl.mechanism, sasl.password.reveal()]).toEqual(["scram-sha-256", " a b "]);
  });

  it("moves credentials out of the registry's URL, and prints no password", async () => {
    setVariables({
      REGISTRY: "https://m%40e:sesame%2F1@r.example",
      SASL_USERNAME: "u",
      SASL_PASSWORD: "sesame2",
    });
    const connection = await resolveConnection({ brokers });
    const { url, credentials } = connection.registry;
    expect([url, credentials.username, credentials.password.reveal()]).toEqual([
      "https://r.example",
      "m@e",
      "sesame/1",
    ]);
    expect(`${printed(connection)}${connection.sasl.password}`).not.toContain("sesame");
  });

  it.each([
    [{ brokers: "" }, {}, /--brokers is empty/],
    [{ brokers: "localhost" }, {}, /"localhost".*port/],
    [{ brokers: "a:70000" }, {}, /"a:70000"/],
    [{ brokers: "PLAINTEXT://a:1" }, {}, /host name/],
    [{ brokers: "u:sesame@a:1" }, {}, /holds credentials/],
    [{ registry: "localhost:8081" }, {}, /--registry is not a registry's address/],
    [{ registry: "http://u:sesame@r" }, {}, /holds a password/],
    [{}, { REGISTRY: "http://u:sesame#@r" }, /BASKETFLOW_REGISTRY is not/],
    [{}, { REGISTRY: "http://u:1/sesame@r" }, /BASKETFLOW_REGISTRY is not/],
    [{ registry: "http://r", registryUsername: "u" }, {}, /BASKETFLOW_REGISTRY_PASSWORD/],
    [{ saslUsername: "u" }, {}, /has no password/],
    [{}, { SASL_PASSWORD: "sesame" }, /has no user name/],
    [{ saslMechanism: "plain" }, {}, /needs a user/],
    [{ saslMechanism: "oauthbearer" }, {}, /needs a token/],
    [{ saslTokenFile: "a", saslTokenCommand: "echo sesame" }, {}, /both name a token/],
    [{ saslTokenCommand: "echo sesame" }, { SASL_MECHANISM: "plain" }, /is for oauthbearer/],
    [{ brokers: "::1:9092" }, {}, /\[::1\]:9092 for IPv6/],
    [{ brokers: "[kafka]:9092" }, {}, /\[::1\]:9092 for IPv6/],
    [{}, { SASL_MECHANISM: "gssapi" }, /plain, scram-sha-256, scram-sha-512/],
    [{ saslUsername: "u", saslPasswordFile: "sesame" }, {}, /--sasl-password-file names \(ENOENT\)/],
    [{ saslUsername: "u", saslPasswordFile: file("empty", "\n") }, {}, /is empty/],
    [{}, { TLS: "maybe" }, /true or false/],
    [{ tlsCa: file("not-pem", "sesame") }, {}, /holds no certificate/],
    [{ tlsCert: "client.pem" }, {}, /both --tls-cert and --tls-key/],
    [{ replicationFactor: 0 }, {}, /--replication-factor/],
    [{}, { REPLICATION_FACTOR: "1.5" }, /BASKETFLOW_REPLICATION_FACTOR/],
  ] as const)("refuses bad settings, case %#", async (options, variables, words) => {
    setVariables(variables);
    const error = await failureOf(resolveConnection({ brokers, ...options }));
    expect(error).toMatchObject(saying("BAD_OPTION", words));
    expect(printed(error)).not.toContain("sesame");
  });
});

describeWith(["openssl"], "client certificates", () => {
  it("never prints the key, even from a file that holds both", async () => {
    const { client } = makeCertificates(folder);
    const both = file("both", readFileSync(client.key, "utf8") + readFileSync(client.cert));
    const connection = await resolveConnection({ brokers, tlsCert: both, tlsKey: both });
    expect(connection.tls.key.reveal()).toContain("PRIVATE KEY");
    expect(printed(connection)).not.toContain("PRIVATE KEY");
  });

  it("refuses a key that is none, or another certificate's", async () => {
    const { client, server } = makeCertificates(folder);
    const withKey = (tlsKey: string) =>
      failureOf(resolveConnection({ brokers, tlsCert: client.cert, tlsKey }));
    expect((await withKey(client.cert)).message).toMatch(/no usable key/);
    expect((await withKey(server.key)).message).toMatch(/not the client certificate's/);
  });
});
