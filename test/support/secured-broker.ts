import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { makeCertificates } from "./certificates.js";
import { HAS_IPV6 } from "./loopback.js";
import { STACK_PROGRAMS } from "./missing-programs.js";
import { startPrivateBroker } from "./private-broker.js";

export const SECURED_PROGRAMS = [...STACK_PROGRAMS, "openssl"];

/** An unsigned token, which a broker with no validator of its own takes. */
export function tokenFor(user: string, lifeSeconds = 3600) {
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg: "none" }, { sub: user, iat: now - 7200, exp: now + lifeSeconds }];
  return `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".")}.`;
}

export type SecuredBroker = Awaited<ReturnType<typeof startSecuredBroker>>;

/**
 * A broker with a SASL-over-TLS listener (`addresses.SECURE`) and one that wants a client certificate
 * (`addresses.MUTUAL`). User `miner` may do anything; `guest`, with the same password over PLAIN, nothing.
 * `addresses.BEARER` takes any user's `tokenFor`, and `addresses.SIX` is plain, on `[::1]` if the machine has it.
 */
export async function startSecuredBroker() {
  const folder = mkdtempSync(join(tmpdir(), "basketflow-test-secrets-"));
  const certificates = makeCertificates(folder);
  const keyStore = join(folder, "key-store.pem");
  writeFileSync(
    keyStore,
    readFileSync(certificates.server.key, "utf8") + readFileSync(certificates.server.cert),
  );
  const password = randomBytes(12).toString("hex");
  const passwordFile = join(folder, "password");
  writeFileSync(passwordFile, `${password}\n`);

  const modules = "org.apache.kafka.common.security";
  const scram = `${modules}.scram.ScramLoginModule required;`;
  const broker = await startPrivateBroker({
    listeners: { SECURE: "SASL_SSL", MUTUAL: "SSL", BEARER: "SASL_PLAINTEXT", SIX: "PLAINTEXT" },
    ipv6: HAS_IPV6 ? ["SIX"] : [],
    formatArgs: [256, 512].map((bits) => `--add-scram=SCRAM-SHA-${bits}=[name=miner,password=${password}]`),
    properties: {
      "ssl.keystore.type": "PEM",
      "ssl.keystore.location": keyStore,
      "ssl.truststore.type": "PEM",
      "ssl.truststore.location": certificates.ca,
      "listener.name.mutual.ssl.client.auth": "required",
      "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
      "listener.name.secure.plain.sasl.jaas.config": `${modules}.plain.PlainLoginModule required user_miner="${password}" user_guest="${password}";`,
      "listener.name.secure.scram-sha-256.sasl.jaas.config": scram,
      "listener.name.secure.scram-sha-512.sasl.jaas.config": scram,
      "listener.name.bearer.sasl.enabled.mechanisms": "OAUTHBEARER",
      "listener.name.bearer.oauthbearer.sasl.jaas.config": `${modules}.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";`,
      "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
      "super.users": "User:ANONYMOUS;User:miner;User:CN=client",
    },
  });
  const brokers = broker.addresses.SECURE;
  const saslMechanism = "scram-sha-512" as const;

  return {
    ...broker,
    certificates,
    password,
    /** Logs in as `miner`, through the library. */
    options: {
      brokers,
      tlsCa: certificates.ca,
      saslMechanism,
      saslUsername: "miner",
      saslPasswordFile: passwordFile,
    },
    /** The same, for a child process. */
    env: {
      BASKETFLOW_BROKERS: brokers,
      BASKETFLOW_TLS_CA: certificates.ca,
      BASKETFLOW_SASL_MECHANISM: saslMechanism,
      BASKETFLOW_SASL_USERNAME: "miner",
      BASKETFLOW_SASL_PASSWORD: password,
    },
    async dispose() {
      await broker.dispose();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
