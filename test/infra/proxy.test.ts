import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect, createServer as createSilentServer } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { download } from "../../infra/download.js";
import { makeCertificates } from "../support/certificates.js";
import { basketflow, folderWith } from "../support/command.js";
import { ignoreProxyVariables } from "../support/no-proxy.js";

ignoreProxyVariables();

/** Starts a server for this test, and gives its `host:port`. */
async function start(server) {
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `127.0.0.1:${server.address().port}`;
}

const answering = (text) => start(createServer((_, response) => response.end(text)));

async function textAt(address, options = {}) {
  const path = join(folderWith(), "file");
  await download(new URL(address), path, { attempts: 1, ...options });
  return readFileSync(path, "utf8");
}

describe("a download through a proxy", () => {
  it.each([
    ["HTTP_PROXY", "http://"],
    ["http_proxy", ""],
  ])("follows %s, and logs in", async (variable, scheme) => {
    const proxy = await start(
      createServer(({ url, headers }, response) => response.end(`${url} ${headers["proxy-authorization"]}`)),
    );
    vi.stubEnv(variable, `${scheme}me:secret@${proxy}`);
    const address = `http://${await answering("direct")}/file`;
    expect(await textAt(address)).toBe(`${address} Basic ${btoa("me:secret")}`);
  });

  it.each([
    ["NO_PROXY", "elsewhere.test,127.0.0.1", "direct"],
    ["no_proxy", "*", "direct"],
    ["NO_PROXY", "elsewhere.test", "proxied"],
  ])("with %s=%s is %s", async (variable, hosts, route) => {
    vi.stubEnv("HTTP_PROXY", `http://${await answering("proxied")}`);
    vi.stubEnv(variable, hosts);
    expect(await textAt(`http://${await answering("direct")}/file`)).toBe(route);
  });

  it.each(["HTTPS_PROXY", "ALL_PROXY"])("does not take %s for an http address", async (variable) => {
    vi.stubEnv(variable, `http://${await answering("proxied")}`);
    expect(await textAt(`http://${await answering("direct")}/file`)).toBe("direct");
  });

  it.each(["HTTPS_PROXY", "https_proxy"])("tunnels fetch imdb through %s", async (variable) => {
    const { ca, server } = makeCertificates(folderWith());
    const identity = { cert: readFileSync(server.cert), key: readFileSync(server.key) };
    const mirror = await start(createSecureServer(identity, (_, response) => response.end(gzipSync("rows"))));
    const tunnels = [];
    const proxy = createServer().on("connect", ({ url }, client) => {
      tunnels.push(url);
      client.write("HTTP/1.1 200 OK\r\n\r\n");
      const onward = connect(Number(mirror.split(":")[1]), "127.0.0.1").on("error", () => {});
      client.pipe(onward).pipe(client);
    });
    const env = { [variable]: `http://${await start(proxy)}`, NODE_EXTRA_CA_CERTS: ca };
    const folder = folderWith();
    const { status, stderr } = await basketflow(["fetch", "imdb", folder, "--from", `https://${mirror}`], {
      env,
    });
    expect(status, stderr).toBe(0);
    expect(tunnels).toEqual([mirror, mirror, mirror]);
    expect(readdirSync(folder)).toHaveLength(3);
  });

  it("reports a proxy's refusal", async () => {
    const proxy = createServer().on("connect", (_, client) =>
      client.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n"),
    );
    vi.stubEnv("HTTPS_PROXY", `http://${await start(proxy)}`);
    await expect(textAt(`https://${await answering("")}/file`)).rejects.toThrow(
      "407 Proxy Authentication Required",
    );
  });

  it.each(["http", "https"])(
    "stops waiting for a silent %s proxy, in time or when aborted",
    async (scheme) => {
      vi.stubEnv(`${scheme}_proxy`, `http://${await start(createSilentServer())}`);
      const address = `${scheme}://${await answering("")}/file`;
      await expect(textAt(address, { stallMs: 100 })).rejects.toThrow("no data for 0.1 s");
      const options = { stallMs: 600_000, signal: AbortSignal.timeout(100) };
      await expect(textAt(address, options)).rejects.toMatchObject({ name: "TimeoutError" });
    },
  );

  it("refuses another kind of proxy, without showing its password", async () => {
    vi.stubEnv("HTTP_PROXY", `socks5://me:secret@${await answering("")}`);
    await expect(textAt(`http://${await answering("")}/file`)).rejects.toMatchObject({
      code: "BAD_OPTION",
      message: expect.stringMatching(/^HTTP_PROXY is not the address of an HTTP proxy(?!.*secret)/),
    });
  });
});
