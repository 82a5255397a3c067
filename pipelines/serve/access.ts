import { createHash, timingSafeEqual } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { IncomingHttpHeaders } from "node:http";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import { Refusal } from "./requests.js";

export interface Access {
  /** A page elsewhere can have its own name point at this machine, and would then be let in as its own. */
  checkHost(headers: IncomingHttpHeaders): void;
  checkToken(headers: IncomingHttpHeaders): void;
}

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1)$/i;
const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

const digestOf = (text: string): Buffer => createHash("sha256").update(text).digest();

export async function accessFor(
  host: string,
  tokenFile: string | undefined,
  allowNoToken: boolean,
): Promise<Access> {
  const isLocal = LOOPBACK.test(host);
  if (!isLocal && tokenFile === undefined && !allowNoToken)
    throw new BasketflowError(
      "BAD_OPTION",
      `Anyone who reaches ${host} could read the results: give --token-file, or --allow-no-token.`,
    );
  const token = tokenFile === undefined ? null : digestOf(await readToken(tokenFile));
  return {
    checkHost({ host: asked = "" }): void {
      if (isLocal && !LOOPBACK_HOST.test(asked))
        throw new Refusal(403, "This server answers only as localhost or by its loopback address.");
    },
    checkToken({ authorization = "" }): void {
      if (
        token === null ||
        timingSafeEqual(token, digestOf(/^Bearer +(.+)$/i.exec(authorization)?.[1] ?? ""))
      )
        return;
      throw new Refusal(401, "Send the server's token, as Authorization: Bearer TOKEN.");
    },
  };
}

async function readToken(file: string): Promise<string> {
  const text = await readFile(file, "utf8").catch((error) => {
    throw new BasketflowError("BAD_OPTION", `--token-file cannot be read: ${messageOf(error)}`);
  });
  if (/^[\x21-\x7e]+$/.test(text.trim())) return text.trim();
  throw new BasketflowError(
    "BAD_OPTION",
    "--token-file must hold one token, of ASCII letters, digits and signs with no space",
  );
}
