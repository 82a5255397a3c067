import { readFile } from "node:fs/promises";
import { BasketflowError } from "../../schemas/errors.js";
import type { ConnectionOptions } from "../../schemas/options/connection.js";
import { Secret } from "../secret.js";

/** A value with the flag or variable that gave it, so that an error can name the one to mend. */
export interface Setting {
  readonly value: string;
  readonly source: string;
}

export interface Credentials {
  readonly username: string;
  readonly password: Secret;
}

export function badOption(message: string): BasketflowError {
  return new BasketflowError("BAD_OPTION", message);
}

/** The option, else its variable: `tlsCa` is `--tls-ca`, then `BASKETFLOW_TLS_CA`. An empty variable is unset. */
export function settingOf(options: ConnectionOptions, name: keyof ConnectionOptions): Setting | undefined {
  const words = name.split(/(?=[A-Z])/);
  const option = options[name];
  if (option !== undefined) return { value: String(option), source: `--${words.join("-").toLowerCase()}` };
  const variable = `BASKETFLOW_${words.join("_").toUpperCase()}`;
  const value = process.env[variable];
  return value ? { value, source: variable } : undefined;
}

/** The path stays out of the error: people paste the secret itself where its file belongs. */
export async function readNamedFile({ value, source }: Setting): Promise<string> {
  try {
    return await readFile(value, "utf8");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw badOption(`Cannot read the file that ${source} names (${code}): give the path of a readable file.`);
  }
}

async function passwordOf(options: ConnectionOptions, service: "sasl" | "registry"): Promise<string> {
  const file = settingOf(options, `${service}PasswordFile`);
  if (file === undefined) return process.env[`BASKETFLOW_${service.toUpperCase()}_PASSWORD`] ?? "";
  const password = (await readNamedFile(file)).replace(/\r?\n$/, "");
  if (password === "")
    throw badOption(`The file that ${file.source} names is empty: put the password in it.`);
  return password;
}

/** `fallback` fills in whichever half no flag or variable gives. */
export async function credentialsOf(
  options: ConnectionOptions,
  service: "sasl" | "registry",
  fallback = { username: "", password: "" },
): Promise<Credentials | null> {
  const username = settingOf(options, `${service}Username`)?.value ?? fallback.username;
  const password = (await passwordOf(options, service)) || fallback.password;
  if (username === "" && password === "") return null;
  const label = service === "sasl" ? "SASL" : "registry";
  const prefix = `BASKETFLOW_${service.toUpperCase()}`;
  if (username === "") {
    throw badOption(
      `The ${label} password has no user name: pass --${service}-username or set ${prefix}_USERNAME.`,
    );
  }
  if (password === "") {
    throw badOption(
      `The ${label} user has no password: set ${prefix}_PASSWORD or pass --${service}-password-file.`,
    );
  }
  return { username, password: new Secret(password) };
}
