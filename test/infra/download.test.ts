import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { download } from "../../infra/download.js";
import { ignoreProxyVariables } from "../support/no-proxy.js";

const OLD = "0123456789".repeat(100);
const NEW = "abcdefghij".repeat(120);
const MODIFIED = "Mon, 04 Jan 2021 10:00:00 GMT";

let server = null;
let url = null;
let folder = "";
let path = "";
/** How to answer each request in turn; the last one answers all that follow. */
let answers = [];
let ranges = [];

/** Serves `body`, and breaks the connection or falls silent after `cutAt` bytes of the answer. */
function file(body, { headers = { etag: `"${body[0]}"` }, cutAt, stall = false, checksVersion = true } = {}) {
  return (request, response) => {
    const current =
      !checksVersion || request.headers["if-range"] === (headers["last-modified"] ?? headers.etag);
    const from = current ? Number(/\d+/.exec(request.headers.range ?? "0")[0]) : 0;
    if (from >= body.length) return response.writeHead(416).end();
    const range = from > 0 ? { "content-range": `bytes ${from}-${body.length - 1}/${body.length}` } : {};
    response.writeHead(from > 0 ? 206 : 200, { ...headers, ...range, "content-length": body.length - from });
    if (cutAt === undefined) return response.end(body.slice(from));
    response.write(body.slice(from, from + cutAt));
    onDisk = (bytes) => bytes === from + cutAt && !stall && response.destroy();
  };
}
/** Lets the server break a connection only once the client has stored what was sent. */
let onDisk = null;

const status = (code, headers) => (_, response) => response.writeHead(code, headers).end();
const get = (options) =>
  download(url, path, { retryMs: 1, onProgress: ({ bytes }) => onDisk?.(bytes), ...options });

ignoreProxyVariables();

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "basketflow-download-"));
  path = join(folder, "file");
  ranges = [];
  onDisk = null;
  server = createServer((request, response) => {
    ranges.push(request.headers.range ?? "all");
    (answers.length > 1 ? answers.shift() : answers[0])(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url = new URL(`http://127.0.0.1:${server.address().port}/file`);
});

afterEach(() => {
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

describe("a download", () => {
  it("reports progress, and leaves the file and nothing else", async () => {
    answers = [file(OLD)];
    const progress = [];
    expect(await get({ onProgress: (step) => progress.push(step) })).toEqual({
      path,
      bytes: 1000,
      unchanged: false,
    });
    expect([progress[0], progress.at(-1)]).toEqual([0, 1000].map((bytes) => ({ bytes, totalBytes: 1000 })));
    expect(readFileSync(path, "utf8")).toBe(OLD);
    expect(readdirSync(folder)).toEqual(["file"]);
  });

  it.each([
    ["an entity tag", { etag: '"0"' }],
    ["a date, where the tag is weak", { etag: 'W/"0"', "last-modified": MODIFIED }],
  ])("resumes by %s for as long as it gets further", async (_, headers) => {
    answers = [...new Array(3).fill(file(OLD, { headers, cutAt: 100 })), file(OLD, { headers })];
    await get({ attempts: 2 });
    expect(ranges).toEqual(["all", "bytes=100-", "bytes=200-", "bytes=300-"]);
    expect(readFileSync(path, "utf8")).toBe(OLD);
  });

  it("keeps a partial file under another name, for the next run to resume", async () => {
    answers = [file(OLD, { cutAt: 400 }), file(OLD)];
    await expect(get({ attempts: 1 })).rejects.toThrow(/the connection broke; .* run it again to resume/);
    expect(readdirSync(folder)).toEqual(["file.part", "file.part.version"]);
    await get();
    expect(ranges).toEqual(["all", "bytes=400-"]);
    expect(readFileSync(path, "utf8")).toBe(OLD);
  });

  it.each([
    ["the file has changed", file(OLD, { cutAt: 400 }), file(NEW)],
    [
      "it has changed and If-Range is ignored",
      file(OLD, { cutAt: 400 }),
      file(NEW, { checksVersion: false }),
    ],
    [
      "the server names no version",
      file(OLD, { cutAt: 400, headers: {} }),
      file(NEW, { headers: {}, checksVersion: false }),
    ],
    ["the range is refused", file(OLD, { cutAt: 400 }), status(416), file(NEW)],
  ])("starts again when %s", async (_, ...script) => {
    answers = script;
    await get();
    expect(readFileSync(path, "utf8")).toBe(NEW);
  });

  describe("whose part is whole", () => {
    const headers = { "last-modified": MODIFIED };
    const interrupt = async () => {
      answers = [file(OLD, { headers })];
      await expect(get({ attempts: 1, check: () => Promise.reject(new Error("stopped")) })).rejects.toThrow(
        "stopped",
      );
      ranges = [];
    };

    it("fetches only the last byte, and still checks and dates the file", async () => {
      await interrupt();
      const checked = [];
      await get({ attempts: 1, check: async (part) => void checked.push(readFileSync(part, "utf8")) });
      expect(ranges).toEqual(["bytes=1000-", "bytes=999-"]);
      expect([...checked, readFileSync(path, "utf8")]).toEqual([OLD, OLD]);
      expect(statSync(path).mtimeMs).toBe(Date.parse(MODIFIED));
      expect(readdirSync(folder)).toEqual(["file"]);
    });

    it.each([1000, 500])("starts again if the server now has another file of %i bytes", async (size) => {
      await interrupt();
      answers = [file(NEW.slice(0, size), { checksVersion: false })];
      await get();
      expect(readFileSync(path, "utf8")).toBe(NEW.slice(0, size));
    });
  });

  it("keeps a file that is current, and replaces one that is cut short", async () => {
    answers = [file(OLD, { headers: { "last-modified": MODIFIED } })];
    await get();
    expect((await get()).unchanged).toBe(true);
    writeFileSync(path, OLD.slice(0, 10));
    expect((await get()).unchanged).toBe(false);
    expect(readFileSync(path, "utf8")).toBe(OLD);
  });

  it("follows redirects, and tries again after a server's error", async () => {
    answers = [status(503), status(302, { location: "/moved" }), file(OLD)];
    await get();
    expect(readFileSync(path, "utf8")).toBe(OLD);
  });

  it.each([
    ["a missing file at once", status(404), "the server answered 404 Not Found; check the address", 1],
    ["a failing server", status(500), "the server answered 500", 2],
    ["endless redirects", status(302, { location: "/file" }), "it redirects too many times", 6],
  ])("gives up on %s", async (_, answer, message, requests) => {
    answers = [answer];
    await expect(get({ attempts: 2 })).rejects.toMatchObject({
      code: "DOWNLOAD_FAILED",
      message: expect.stringContaining(`Cannot download ${url}: ${message}`),
    });
    expect(ranges).toHaveLength(requests);
  });

  it.each([
    ["before", () => {}],
    ["during", file(OLD, { cutAt: 10, stall: true })],
  ])("gives up on a server that falls silent %s its answer", async (_, answer) => {
    answers = [answer];
    await expect(get({ attempts: 1, stallMs: 100 })).rejects.toThrow("no data for 0.1 s");
  });

  it("stops when it is aborted", async () => {
    answers = [file(OLD, { cutAt: 10, stall: true })];
    const controller = new AbortController();
    const onProgress = ({ bytes }) => bytes > 0 && controller.abort();
    await expect(get({ signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: "AbortError",
    });
    expect(readFileSync(`${path}.part`, "utf8")).toBe(OLD.slice(0, 10));
  });

  it("names a folder that it cannot write", async () => {
    writeFileSync(path, "");
    await expect(download(url, join(path, "inside"))).rejects.toMatchObject({ code: "OUTPUT_FAILED" });
  });
});
