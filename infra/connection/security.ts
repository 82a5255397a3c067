import { createPrivateKey, X509Certificate } from "node:crypto";
import { type ConnectionOptions, SASL_MECHANISMS } from "../../schemas/options/connection.js";
import { Secret } from "../secret.js";
import {
  badOption,
  type Credentials,
  credentialsOf,
  readNamedFile,
  type Setting,
  settingOf,
} from "./settings.js";
import { TokenSource } from "./token.js";

/** PEM texts. Without `ca`, Node's own authorities are trusted. */
export interface Tls {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: Secret;
}

type Mechanism = (typeof SASL_MECHANISMS)[number];

export type Sasl =
  | (Credentials & { readonly mechanism: Exclude<Mechanism, "oauthbearer"> })
  | { readonly mechanism: "oauthbearer"; readonly tokens: TokenSource };

function isOn({ value, source }: Setting): boolean {
  if (/^(true|1|yes|on)$/i.test(value)) return true;
  if (/^(false|0|no|off)$/i.test(value)) return false;
  throw badOption(`${source} is ${JSON.stringify(value)}: use true or false.`);
}

/** Node ignores a `ca` that is not PEM, and the handshake then fails with no hint of why. */
export async function readCertificates(file: Setting): Promise<string> {
  const pem = await readNamedFile(file);
  // A combined file also holds the private key, which must not travel in a printable field.
  const certificates =
    pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g)?.join("\n") ?? "";
  try {
    new X509Certificate(certificates);
  } catch {
    throw badOption(`The file that ${file.source} names holds no certificate: give one in PEM format.`);
  }
  return certificates;
}

async function readKey(file: Setting, certificate: string): Promise<Secret> {
  const pem = await readNamedFile(file);
  let matches: boolean;
  try {
    matches = new X509Certificate(certificate).checkPrivateKey(
      createPrivateKey({ key: pem, passphrase: "" }),
    );
  } catch {
    throw badOption(`The file that ${file.source} names holds no usable key: give an unencrypted PEM key.`);
  }
  if (!matches)
    throw badOption(`The key in ${file.source} is not the client certificate's: give its own key.`);
  return new Secret(pem);
}

/** Naming any TLS file turns TLS on, unless it is turned off outright. */
export async function resolveTls(options: ConnectionOptions): Promise<Tls | null> {
  const toggle = settingOf(options, "tls");
  const caFile = settingOf(options, "tlsCa");
  const certFile = settingOf(options, "tlsCert");
  const keyFile = settingOf(options, "tlsKey");
  const flagNamesFile = (options.tlsCa ?? options.tlsCert ?? options.tlsKey) !== undefined;
  const implied = (caFile ?? certFile ?? keyFile) !== undefined;
  if (!(options.tls ?? (flagNamesFile || (toggle ? isOn(toggle) : implied)))) return null;

  const ca = caFile && (await readCertificates(caFile));
  if (!certFile && !keyFile) return { ca };
  if (!certFile || !keyFile)
    throw badOption("A client certificate needs both --tls-cert and --tls-key: add the other.");
  const cert = await readCertificates(certFile);
  return { ca, cert, key: await readKey(keyFile, cert) };
}

/** A flag for either wins over a variable for the other. */
function tokensOf(options: ConnectionOptions): TokenSource | null {
  const file = settingOf(options, "saslTokenFile");
  const command = settingOf(options, "saslTokenCommand");
  if (file && command && (options.saslTokenFile === undefined) === (options.saslTokenCommand === undefined))
    throw badOption(`${file.source} and ${command.source} both name a token: drop one of them.`);
  if (file && options.saslTokenCommand === undefined) return TokenSource.ofFile(file);
  return command ? TokenSource.ofCommand(command) : null;
}

export async function resolveSasl(options: ConnectionOptions): Promise<Sasl | null> {
  const named = settingOf(options, "saslMechanism");
  const tokens = tokensOf(options);
  const wanted = named?.value.toLowerCase() ?? (tokens ? "oauthbearer" : "plain");
  const mechanism = SASL_MECHANISMS.find((known) => known === wanted);
  if (mechanism === undefined) {
    throw badOption(
      `${named?.source} is ${JSON.stringify(named?.value)}: use one of ${SASL_MECHANISMS.join(", ")}.`,
    );
  }
  if (mechanism === "oauthbearer") {
    if (tokens) return { mechanism, tokens };
    throw badOption(`${named?.source} needs a token: pass --sasl-token-file or --sasl-token-command.`);
  }
  if ((options.saslTokenFile ?? options.saslTokenCommand) !== undefined)
    throw badOption(
      `${tokens?.source} is for oauthbearer, but ${named?.source} is ${mechanism}: drop one of them.`,
    );
  const credentials = await credentialsOf(options, "sasl");
  if (credentials) return { mechanism, ...credentials };
  if (named)
    throw badOption(`${named.source} needs a user: pass --sasl-username and set BASKETFLOW_SASL_PASSWORD.`);
  return null;
}
