import { isIPv6 } from "node:net";
import { unescape as decodePercents } from "node:querystring";
import type { ConnectionOptions } from "../../schemas/options/connection.js";
import { readCertificates } from "./security.js";
import { badOption, type Credentials, credentialsOf, type Setting, settingOf } from "./settings.js";

export interface Registry {
  /** With no credentials and no trailing slash: safe to print. */
  readonly url: string;
  readonly credentials: Credentials | null;
  /** PEM authorities to trust beside Node's own. */
  readonly ca?: string;
}

export function parseBrokers({ value, source }: Setting): string[] {
  if (value.includes("@")) {
    throw badOption(
      `${source} holds credentials: give host:port only, with --sasl-username and BASKETFLOW_SASL_PASSWORD.`,
    );
  }
  const brokers = value.split(/[\s,]+/).filter((broker) => broker !== "");
  if (brokers.length === 0) throw badOption(`${source} is empty: give host:port, such as localhost:9092.`);
  for (const broker of brokers) {
    const [, ipv6, port] = /^(?:[\w.-]+|\[(.+)\]):(\d+)$/.exec(broker) ?? [];
    if (Number(port) >= 1 && Number(port) <= 65_535 && (ipv6 === undefined || isIPv6(ipv6))) continue;
    throw badOption(
      `${source} has ${JSON.stringify(broker)}: give a host name or address and a port, such as localhost:9092, or [::1]:9092 for IPv6.`,
    );
  }
  return brokers;
}

/** No error quotes the value: a URL that does not parse may still hold a password. */
export async function resolveRegistry(
  { value, source }: Setting,
  options: ConnectionOptions,
): Promise<Registry | null> {
  if (value.toLowerCase() === "none") return null;
  const url = URL.canParse(value) ? new URL(value) : null;
  // An unescaped "/", "?" or "#" in a password pushes the rest of it out of the URL's user part.
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.pathname.includes("@")) {
    throw badOption(
      `${source} is not a registry's address: give a URL such as http://localhost:8081, or none.`,
    );
  }
  if (url.password !== "" && options.registry !== undefined) {
    throw badOption(
      `${source} holds a password, which other users can see: set BASKETFLOW_REGISTRY_PASSWORD or pass --registry-password-file.`,
    );
  }
  const inUrl = { username: decodePercents(url.username), password: decodePercents(url.password) };
  const caFile = url.protocol === "https:" ? settingOf(options, "registryCa") : undefined;
  return {
    url: url.origin + url.pathname.replace(/\/+$/, ""),
    credentials: await credentialsOf(options, "registry", inUrl),
    ca: caFile && (await readCertificates(caFile)),
  };
}
