import type { RequestOptions } from "node:https";
import { checkServerIdentity } from "node:tls";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { getProxyForUrl } from "proxy-from-env";
import { BasketflowError } from "../schemas/errors.js";

/** The request settings that reach `url` through the environment's proxy, if any. `signal` ends the connection. */
export function routeTo(url: URL, signal: AbortSignal): RequestOptions {
  const isSecure = url.protocol === "https:";
  const names = isSecure ? ["https_proxy", "HTTPS_PROXY"] : ["http_proxy", "HTTP_PROXY"];
  const variable = names.find((name) => process.env[name]);
  // The library only judges NO_PROXY. Its own choice could be ALL_PROXY, which is often a SOCKS proxy.
  if (variable === undefined || getProxyForUrl(url.href) === "") return { agent: false };
  const proxy = addressIn(variable);
  if (!isSecure) return { agent: new HttpProxyAgent(proxy, { signal }) };
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return {
    agent: new HttpsProxyAgent(proxy, { signal }),
    // For an IP address, the agent would check the certificate against "localhost".
    checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
  };
}

function addressIn(variable: string): URL {
  const value = process.env[variable] ?? "";
  const address = value.includes("://") ? value : `http://${value}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The value stays out of the error, since it may hold a password.
  const message = `${variable} is not the address of an HTTP proxy; give one such as http://proxy:3128, or unset it.`;
  throw new BasketflowError("BAD_OPTION", message);
}
