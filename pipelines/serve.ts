import type { AddressInfo } from "node:net";
import { lastValueFrom, NEVER } from "rxjs";
import type { Input } from "../schemas/data/input.js";
import { BasketflowError, messageOf } from "../schemas/errors.js";
import { checkOptions, omit, pick, withDefaults } from "../schemas/options/check.js";
import { CONNECTION_OPTIONS, KAFKA_OPTIONS } from "../schemas/options/connection.js";
import { flagOf } from "../schemas/options/option.js";
import { SERVE_OWN } from "../schemas/options/serve.js";
import type { ServeOptions } from "../schemas/options/types.js";
import { type Lifetime, withLifetime } from "./job/lifetime.js";
import { accessFor } from "./serve/access.js";
import { createApp } from "./serve/app.js";
import { Board } from "./serve/board.js";

/** Serves a job's windows, or an input's, until `signal` aborts, and then rejects with its reason. */
export async function serve(options: ServeOptions): Promise<void> {
  await lastValueFrom(
    withLifetime(options?.signal, (lifetime) => fillAndServe(options ?? {}, lifetime).then(() => NEVER)),
  );
}

async function fillAndServe(options: ServeOptions, lifetime: Lifetime): Promise<void> {
  const own = withDefaults(SERVE_OWN, checkOptions(SERVE_OWN, pick(options, SERVE_OWN)));
  const { job, input, rate, host, port } = own;
  const others = omit(options, SERVE_OWN);
  if ((job === undefined) === (input === undefined))
    refuse("give either an input to mine, or --job to follow a job");
  const misplaced =
    job === undefined ? pick(others, CONNECTION_OPTIONS) : { ...omit(others, KAFKA_OPTIONS), rate };
  for (const [name, value] of Object.entries(misplaced))
    if (value !== undefined)
      refuse(
        `${flagOf(name)} ${job === undefined ? "needs --job" : "cannot go with --job, which has settings of its own"}`,
      );

  const board = new Board(own.keepWindows);
  const app = lifetime.own(
    await createApp(board, await accessFor(host, own.tokenFile, own.allowNoToken ?? false), job ?? "files"),
  );
  await app.listen({ host, port }).catch((error) => {
    throw new BasketflowError(
      "PORT_UNAVAILABLE",
      `Cannot serve on ${host}:${port} (${messageOf(error)}): choose another --port or --host.`,
    );
  });
  const { address, family, port: bound } = app.server.address() as AddressInfo;
  const onReady = (): void => {
    if (!board.hasCaughtUp)
      options.onListening?.(`http://${family === "IPv6" ? `[${address}]` : address}:${bound}/`);
    board.hasCaughtUp = true;
  };

  if (job !== undefined)
    return (await import("./serve/from-job.js")).showJob(
      board,
      { job, options: pick(others, KAFKA_OPTIONS), onReady },
      lifetime.signal,
    );
  const { showFiles } = await import("./serve/from-files.js");
  return showFiles(
    board,
    { input: input as Input, options: omit(others, KAFKA_OPTIONS), rate, onReady },
    lifetime,
  );
}

function refuse(message: string): never {
  throw new BasketflowError("BAD_OPTION", message);
}
