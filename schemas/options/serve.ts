import type { Input } from "../data/input.js";
import type { JobParts } from "../data/status.js";
import { STATUS_OWN } from "./commands.js";
import { option } from "./option.js";
import * as is from "./values.js";

export const SERVE_OWN = {
  /** What to mine, where there is no `job`. */
  input: is.unchecked<Input>(),
  job: option(is.kafkaName(), { argument: "<name>", help: "in place of an input: follow this job" }),
  port: option(is.wholeNumber(0, 65535), { argument: "<port>", help: "0 takes a free one", default: 8080 }),
  host: option(is.text(), { argument: "<address>", help: "the address to listen on", default: "127.0.0.1" }),
  tokenFile: option(is.text(), { argument: "<file>", help: "holds the token that requests must bear" }),
  allowNoToken: option(is.flag(), { help: "listen on another --host with no token" }),
  keepWindows: option(is.wholeNumber(1, 10_000), {
    argument: "<n>",
    help: "how many of the latest to hold",
    default: 200,
  }),
  /** Rows a second. */
  rate: option(is.positiveNumber(), { argument: "<rows>", help: "pace an input, in rows a second" }),
  /** Called once there is something to see. */
  onListening: is.callback<(url: string) => void>(),
};

export const DELETE_JOB_OWN = {
  ...STATUS_OWN,
  /** Shown what will go, and says whether it should. Without it, it all goes. */
  confirm: is.callback<(parts: JobParts) => boolean | Promise<boolean>>(),
};
