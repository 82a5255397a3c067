import { exec } from "node:child_process";
import { promisify } from "node:util";
import { BasketflowError } from "../../schemas/errors.js";
import { Secret } from "../secret.js";
import { badOption, readNamedFile, type Setting } from "./settings.js";

const COMMAND_SECONDS = 20;
/** A process opens several connections at once, and one run of the command does for them all. */
const COMMAND_FRESH_MS = 5000;
/** Enough for a server's words about a login to be hidden after the token has been renewed. */
const REMEMBERED = 4;

/** Gives the bearer token for a login. Tokens expire, so it goes back to the file or the command each time. */
export class TokenSource {
  // Private at run time too, as a command may hold a secret and a connection may be logged.
  readonly #fetch: () => Promise<string>;
  #recent: Secret[] = [];

  private constructor(
    /** The flag or variable that named it. */
    readonly source: string,
    fetch: () => Promise<string>,
  ) {
    this.#fetch = fetch;
  }

  static ofFile(file: Setting): TokenSource {
    return new TokenSource(file.source, () => readNamedFile(file));
  }

  static ofCommand(command: Setting): TokenSource {
    let output: Promise<string> | null = null;
    const forget = (): void => {
      output = null;
    };
    return new TokenSource(command.source, () => {
      if (output === null) {
        output = runCommand(command);
        output.then(() => setTimeout(forget, COMMAND_FRESH_MS).unref(), forget);
      }
      return output;
    });
  }

  async read(): Promise<Secret> {
    const text = (await this.#fetch()).trim();
    if (!/^[!-~]+$/.test(text))
      throw badOption(
        `${this.source} gave no token: it must give one word, with nothing before or after it.`,
      );
    const token = new Secret(text);
    this.#recent = [token, ...this.#recent.filter((old) => old.reveal() !== text)].slice(0, REMEMBERED);
    return token;
  }

  hideIn(text: string): string {
    return this.#recent.reduce((line, token) => token.hideIn(line), text);
  }
}

/** Neither the command nor what it printed goes into the error: either may hold a secret. */
async function runCommand({ value, source }: Setting): Promise<string> {
  const running = promisify(exec)(value, { timeout: COMMAND_SECONDS * 1000 });
  running.child.stdin?.end();
  try {
    return (await running).stdout;
  } catch (error) {
    const { killed, code, signal } = error as { killed?: boolean; code?: unknown; signal?: string };
    const how = killed ? `took over ${COMMAND_SECONDS} seconds` : `failed (status ${code ?? signal})`;
    throw new BasketflowError(
      "AUTHENTICATION_FAILED",
      `The command in ${source} ${how}: run it yourself to see why.`,
    );
  }
}
