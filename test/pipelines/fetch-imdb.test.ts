import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished } from "vitest";
import { fetchImdb, IMDB_FILES } from "../../pipelines/tools/fetch-imdb.js";
import { CASTS, filesOf, folderOf, raw, read, TABLES } from "../sources/imdb/dumps.js";
import { ignoreProxyVariables } from "../support/no-proxy.js";

ignoreProxyVariables();

const dump = filesOf(
  TABLES,
  (rows, table) => gzipSync(raw(rows, table)),
  (table) => `/mirror/${table}.tsv.gz`,
);

async function mirror(files) {
  const server = createServer(({ url }, response) => {
    // Some servers label a .gz file so, and it must still arrive packed.
    response.writeHead(url in files ? 200 : 404, { "content-encoding": "gzip" }).end(files[url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/mirror/`;
}

describe("fetchImdb", () => {
  it("downloads a dump that can be read, with progress for each file", async () => {
    const folder = join(folderOf({}), "imdb");
    const bytesOf = {};
    const onProgress = ({ file, bytes }) => Object.assign(bytesOf, { [`/mirror/${file}`]: bytes });
    const files = await fetchImdb(folder, { baseUrl: await mirror(dump), onProgress });
    expect(files.map(({ path }) => path)).toEqual(IMDB_FILES.map((file) => join(folder, file)));
    expect(bytesOf).toEqual(
      Object.fromEntries(Object.entries(dump).map(([url, { length }]) => [url, length])),
    );
    expect((await read(folder)).casts).toEqual(CASTS);
  });

  it.each([
    ["a web page", "<html>Sign in</html>"],
    ["a gzip that is cut short", dump["/mirror/title.principals.tsv.gz"].subarray(0, -9)],
    ["nothing", ""],
  ])("does not take %s for a file of the dump", async (_, body) => {
    const folder = folderOf({});
    const baseUrl = await mirror({ ...dump, "/mirror/title.principals.tsv.gz": body });
    await expect(fetchImdb(folder, { baseUrl })).rejects.toThrow(
      /title.principals.tsv.gz: it is (not a whole gzip|empty)/,
    );
    expect(readdirSync(folder)).toEqual(["title.basics.tsv.gz"]);
  });

  it.each(["mirror", "file:///tmp"])("refuses %s as an address", async (baseUrl) => {
    await expect(fetchImdb(folderOf({}), { baseUrl })).rejects.toMatchObject({ code: "BAD_OPTION" });
  });
});
