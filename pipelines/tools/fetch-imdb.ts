import { createReadStream } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { type Downloaded, type DownloadProgress, download } from "../../infra/download.js";
import { BasketflowError, messageOf } from "../../schemas/errors.js";

export const IMDB_URL = "https://datasets.imdbws.com";
export const IMDB_FILES = ["title.basics.tsv.gz", "title.principals.tsv.gz", "name.basics.tsv.gz"] as const;

export interface FetchProgress extends DownloadProgress {
  readonly file: (typeof IMDB_FILES)[number];
}

export interface FetchImdbOptions {
  /** A mirror to use in place of IMDb. */
  readonly baseUrl?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: FetchProgress) => void;
}

/** Downloads the three files of IMDb's dump into `folder`. Run again, it resumes, and keeps what is current. */
export async function fetchImdb(
  folder: string,
  { baseUrl = IMDB_URL, signal, onProgress }: FetchImdbOptions = {},
): Promise<Downloaded[]> {
  const files: Downloaded[] = [];
  for (const file of IMDB_FILES) {
    files.push(
      await download(addressOf(baseUrl, file), join(folder, file), {
        signal,
        onProgress: (progress) => onProgress?.({ file, ...progress }),
        check: (path) => gzipFault(path, signal),
      }),
    );
  }
  return files;
}

function addressOf(baseUrl: string, file: string): URL {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : null;
  if (url === null || !["http:", "https:"].includes(url.protocol)) {
    const message = `--from ${JSON.stringify(baseUrl)} is not a web address; give one such as ${IMDB_URL}.`;
    throw new BasketflowError("BAD_OPTION", message);
  }
  url.pathname = `${url.pathname.replace(/\/$/, "")}/${file}`;
  return url;
}

/** Gzip's own checksum shows that the pieces of a resumed download make one whole file. */
async function gzipFault(path: string, signal: AbortSignal | undefined): Promise<string | null> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done): void => done() });
  try {
    await pipeline(createReadStream(path), createGunzip({ chunkSize: 1 << 20 }), nowhere, { signal });
    return null;
  } catch (error) {
    signal?.throwIfAborted();
    return `it is not a whole gzip file (${messageOf(error)})`;
  }
}
