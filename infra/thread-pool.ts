import { createRequire } from "node:module";
import type { Piscina } from "piscina";
import { type PackedError, packError, unpackError } from "../schemas/errors.js";

export interface Call {
  readonly name: string;
  readonly args: readonly unknown[];
}

type Reply = { readonly result: unknown } | { readonly error: PackedError };

/** The handler that a pool's entry file exports: it runs any of `tasks` by name. */
export function serveTasks(
  tasks: Record<string, (...args: never[]) => unknown>,
): (call: Call) => Promise<Reply> {
  return async ({ name, args }) => {
    try {
      return { result: await tasks[name](...(args as never[])) };
    } catch (error) {
      return { error: packError(error) };
    }
  };
}

/** Threads that start with the first call, which is under way even if the caller then blocks. */
export class ThreadPool {
  private pool: Piscina<Call, Reply> | null = null;
  private isClosed: boolean = false;

  constructor(
    private readonly entryFile: string,
    private readonly threads: number,
    /** Each thread gets a copy, as its `workerData`. */
    private readonly workerData?: unknown,
  ) {}

  async run(call: Call): Promise<unknown> {
    if (this.isClosed) throw new Error("the thread pool is closed");
    this.pool ??= this.start();
    const reply = await this.pool.run(call);
    if ("error" in reply) throw unpackError(reply.error);
    return reply.result;
  }

  /** Starts them before any call, so that the first need not wait. */
  prepare(): void {
    this.pool ??= this.start();
  }

  /** Stops the threads, wherever they are. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.pool?.destroy();
  }

  private start(): Piscina<Call, Reply> {
    // Not import(): a search that asks for help does not return to the event loop.
    const { Piscina: Pool } = createRequire(import.meta.url)("piscina") as typeof import("piscina");
    // The host's own flags, such as --eval or --input-type, are not meant for these threads.
    return new Pool({
      filename: this.entryFile,
      minThreads: this.threads,
      maxThreads: this.threads,
      execArgv: [],
      workerData: this.workerData,
    });
  }
}
