import { mkdir, open, readFile, rename, rm, stat, truncate, utimes, writeFile } from "node:fs/promises";
import { get as getHttp, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { get as getHttps } from "node:https";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BasketflowError, messageOf } from "../schemas/errors.js";
import { routeTo } from "./proxy.js";

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface DownloadProgress {
  /** Bytes on disk, those of an earlier attempt included. */
  readonly bytes: number;
  /** Null when the server does not say. */
  readonly totalBytes: number | null;
}

export interface DownloadOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: DownloadProgress) => void;
  /** How many attempts in a row may get no further before the download fails. */
  readonly attempts?: number;
  /** The first pause between attempts; it doubles. */
  readonly retryMs?: number;
  /** How long the server may stay silent. */
  readonly stallMs?: number;
  /** Looks at the whole file before it gets its name, and says what is wrong with it, or null. */
  readonly check?: (path: string) => Promise<string | null>;
}

export interface Downloaded {
  readonly path: string;
  readonly bytes: number;
  /** True when an earlier download was still current, and was kept. */
  readonly unchanged: boolean;
}

/** Downloads `url` into `PATH.part`, going on from an earlier attempt where it can, then renames it to `path`. */
export async function download(url: URL, path: string, options: DownloadOptions = {}): Promise<Downloaded> {
  const { attempts = 4, retryMs = 500, signal } = options;
  const part = new PartFile(path, url);
  await onDisk(path, mkdir(dirname(path), { recursive: true }));
  for (let failures = 0, furthest = await part.size(); ; ) {
    try {
      return await attempt(url, part, options);
    } catch (cause) {
      signal?.throwIfAborted();
      if (cause instanceof BasketflowError) throw cause;
      const size = await part.size();
      failures = size > furthest ? 1 : failures + 1;
      furthest = Math.max(furthest, size);
      if (failures >= attempts) {
        throw failed(url, reasonOf(cause), "check the network and the address, then run it again to resume");
      }
      await sleep(retryMs * 2 ** (failures - 1), undefined, { signal });
    }
  }
}

/** One request. A BasketflowError is final; any other error is worth another attempt. */
async function attempt(
  url: URL,
  part: PartFile,
  options: DownloadOptions,
  mayBeWhole: boolean = true,
): Promise<Downloaded> {
  const version = await part.version();
  const had = version === null ? 0 : await part.size();
  const resume = had > 0 ? { range: `bytes=${had}-`, "if-range": version ?? "" } : {};
  const response = await request(url, resume, options, MOST_REDIRECTS);
  try {
    if (response.statusCode === 416 && had > 0 && mayBeWhole) {
      // A whole part leaves no range to ask for, and a refusal need not give the file's size, version or date.
      // Asking for the last byte again brings all three.
      await part.cutTo(had - 1);
      return await attempt(url, part, options, false);
    }
    const resumed = response.statusCode === 206;
    const range = /^bytes (\d+)-\d+\/(\d+)$/.exec(response.headers["content-range"] ?? "");
    // Some servers honour Range and ignore If-Range, which would splice two versions of the file.
    const continues = Number(range?.[1]) === had && (versionOf(response) ?? version) === version;
    if (response.statusCode === 416 || (resumed && !continues)) {
      await part.discard();
      throw new Error("the server would not go on where the last attempt stopped");
    }
    if (!resumed && response.statusCode !== 200) throw refusal(url, response);

    const length = resumed ? range?.[2] : response.headers["content-length"];
    const totalBytes = length === undefined ? null : Number(length);
    const modified = new Date(response.headers["last-modified"] ?? Number.NaN);
    const present = await stat(part.target).catch(() => null);
    if (present?.size === totalBytes && present.mtimeMs === modified.getTime()) {
      await part.discard();
      options.onProgress?.({ bytes: present.size, totalBytes });
      return { path: part.target, bytes: present.size, unchanged: true };
    }

    if (!resumed) await part.restart(versionOf(response));
    const bytes = await part.append(response, (bytes) => options.onProgress?.({ bytes, totalBytes }));
    if (totalBytes !== null && bytes !== totalBytes) throw new Error(`got ${bytes} of ${totalBytes} bytes`);
    const fault = (await options.check?.(part.path)) ?? null;
    if (fault !== null) {
      await part.discard();
      throw failed(url, fault, "check the address, and any proxy or sign-in page in between");
    }
    await part.finish(modified);
    return { path: part.target, bytes, unchanged: false };
  } finally {
    response.destroy();
  }
}

async function request(
  url: URL,
  headers: OutgoingHttpHeaders,
  options: DownloadOptions,
  redirectsLeft: number,
): Promise<IncomingMessage> {
  const response = await send(url, headers, options);
  const { location } = response.headers;
  if (location === undefined || !REDIRECTS.includes(response.statusCode ?? 0)) return response;
  response.destroy();
  const next = new URL(location, url);
  if (redirectsLeft === 0) throw failed(url, "it redirects too many times", "check the address");
  if (next.protocol !== "https:" && next.protocol !== url.protocol) {
    throw failed(
      url,
      `it redirects to ${shown(next)}, which is not https`,
      "give that address if you trust it",
    );
  }
  return request(next, headers, options, redirectsLeft - 1);
}

/** Not `fetch`, which inflates a `.gz` file that is served with Content-Encoding, and so spoils ranges. */
function send(url: URL, headers: OutgoingHttpHeaders, options: DownloadOptions): Promise<IncomingMessage> {
  const { signal, stallMs = 30_000 } = options;
  signal?.throwIfAborted();
  const silence = new Error(`no data for ${stallMs / 1000} s`);
  // A request has no socket until its proxy has answered, so its own timeout and signal cannot end that wait.
  const connecting = new AbortController();
  const giveUp = (): void => connecting.abort();
  const route = routeTo(url, connecting.signal);
  const timer = setTimeout(giveUp, stallMs);
  signal?.addEventListener("abort", giveUp);
  return new Promise<IncomingMessage>((resolve, reject) => {
    let answer: IncomingMessage | undefined;
    const get = url.protocol === "https:" ? getHttps : getHttp;
    const settings = { headers: { ...headers, "user-agent": "basketflow" }, timeout: stallMs, signal };
    const sent = get(url, { ...settings, ...route }, (message) => {
      answer = message;
      resolve(message);
    });
    sent.on("socket", () => clearTimeout(timer));
    sent.on("error", (error) => reject(connecting.signal.aborted ? silence : error));
    sent.on("timeout", () => (answer ?? sent).destroy(silence));
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", giveUp);
  });
}

/** What If-Range may carry: a strong entity tag, or else the date of the last change. */
function versionOf({ headers }: IncomingMessage): string | null {
  return headers.etag !== undefined && !headers.etag.startsWith("W/")
    ? headers.etag
    : (headers["last-modified"] ?? null);
}

function refusal(url: URL, { statusCode = 0, statusMessage = "" }: IncomingMessage): Error {
  const reason = `the server answered ${statusCode} ${statusMessage}`.trim();
  const mayPass = statusCode >= 500 || statusCode === 408 || statusCode === 429;
  return mayPass ? new Error(reason) : failed(url, reason, "check the address");
}

function reasonOf(error: unknown): string {
  const first = error instanceof AggregateError ? error.errors[0] : error;
  const reason = messageOf(first).replace(/\s+/g, " ").trim();
  return reason === "aborted" ? "the connection broke" : reason;
}

function failed(url: URL, reason: string, cure: string): BasketflowError {
  return new BasketflowError("DOWNLOAD_FAILED", `Cannot download ${shown(url)}: ${reason}; ${cure}.`);
}

/** Without the password or token that an address may carry. */
function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

async function onDisk<T>(path: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (cause) {
    const message = `Cannot write ${path} (${messageOf(cause)}); choose a writable folder with enough room.`;
    throw new BasketflowError("OUTPUT_FAILED", message, { cause });
  }
}

/** The bytes so far, and beside them a note of which address and version they are from. */
class PartFile {
  readonly target: string;
  readonly path: string;
  private readonly notePath: string;
  private readonly address: string;

  constructor(target: string, url: URL) {
    this.target = target;
    this.path = `${target}.part`;
    this.notePath = `${target}.part.version`;
    this.address = shown(url);
  }

  async size(): Promise<number> {
    return (await stat(this.path).catch(() => null))?.size ?? 0;
  }

  async version(): Promise<string | null> {
    const [address, version] = (await readFile(this.notePath, "utf8").catch(() => "")).split("\n");
    return address === this.address && version ? version : null;
  }

  async restart(version: string | null): Promise<void> {
    await this.discard();
    if (version !== null)
      await onDisk(this.notePath, writeFile(this.notePath, `${this.address}\n${version}`));
  }

  async cutTo(bytes: number): Promise<void> {
    await onDisk(this.path, truncate(this.path, bytes));
  }

  async append(chunks: AsyncIterable<Buffer>, onSize: (bytes: number) => void): Promise<number> {
    let bytes = await this.size();
    const file = await onDisk(this.path, open(this.path, "a"));
    try {
      onSize(bytes);
      for await (const chunk of chunks) {
        await onDisk(this.path, file.appendFile(chunk));
        bytes += chunk.length;
        onSize(bytes);
      }
      await onDisk(this.path, file.sync());
    } finally {
      await file.close();
    }
    return bytes;
  }

  /** The file takes the server's date, by which a later run knows that it is still current. */
  async finish(modified: Date): Promise<void> {
    if (!Number.isNaN(modified.getTime())) await onDisk(this.path, utimes(this.path, modified, modified));
    await onDisk(this.target, rename(this.path, this.target));
    await this.discard();
  }

  async discard(): Promise<void> {
    for (const path of [this.path, this.notePath]) await onDisk(path, rm(path, { force: true }));
  }
}
