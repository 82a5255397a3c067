import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

const NOT_FOUND = [404, { error_code: 40403, message: "Not found" }];

/** Serves a `StandInRegistry` until the test ends. */
export async function standInRegistry() {
  const registry = new StandInRegistry();
  await registry.up();
  onTestFinished(() => registry.down());
  return registry;
}

/** As much of Confluent's API as basketflow uses, on loopback, with the faults that real registries have. */
export class StandInRegistry {
  /** Each request so far, as `{ line, at }`. */
  readonly requests = [];
  /** Asked first, with a line such as `GET /schemas/ids/1`: `[status, headers]`, or nothing for the true answer. */
  fault = (_line: string) => undefined;
  /** Redpanda says 403 when it checks rights. */
  unknownIdStatus = 404;
  private versions = [];
  private port = 0;
  private readonly server = createServer(async (asked, answer) => {
    const body = await text(asked).catch(() => "");
    const line = `${asked.method} ${asked.url}`;
    this.requests.push({ line, at: performance.now() });
    const fault = this.fault(line);
    const [status, json] = fault ? [fault[0], { message: "A fault" }] : this.answer(asked, body);
    answer.writeHead(status, { "content-type": "application/json", ...fault?.[1] }).end(JSON.stringify(json));
  });

  get url() {
    return `http://127.0.0.1:${this.port}`;
  }

  /** Listens on the port that it had before. */
  async up() {
    await once(this.server.listen(this.port, "127.0.0.1"), "listening");
    this.port = this.server.address().port;
  }

  async down() {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }

  /** Forgets everything, and gives ids out from 1 again. */
  empty() {
    this.versions = [];
  }

  /** Registers a schema, or its text, with no check. Each context has ids of its own. */
  add(subject, given, { references = undefined, context = "." } = {}) {
    const schema = typeof given === "string" ? given : JSON.stringify(given);
    const here = this.versions.filter((one) => one.context === context);
    const id = here.find((one) => one.schema === schema)?.id ?? Math.max(0, ...here.map(({ id }) => id)) + 1;
    const version = here.filter((one) => one.subject === subject).length + 1;
    const digest = createHash("md5").update(schema).digest("hex");
    const guid = digest.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    this.versions.push({ context, subject, version, id, guid, schema, references });
    return this.versions.at(-1);
  }

  private answer({ method, url }, body) {
    const { pathname, searchParams } = new URL(url, this.url);
    const parts = pathname.split("/").slice(1).map(decodeURIComponent);
    const context = parts[0] === "contexts" ? parts.splice(0, 2)[1] : ".";
    const [root, name, what, version] = parts;
    const here = this.versions.filter((one) => one.context === context);
    const found = (one, otherwise = NOT_FOUND) => (one ? [200, one] : otherwise);
    if (root === "schemas" && name === "guids") return found(this.versions.find(({ guid }) => guid === what));
    if (root === "schemas") {
      const elsewhere = this.versions.filter(({ subject }) => subject === searchParams.get("subject"));
      const one = [...here, ...elsewhere].find(({ id }) => id === Number(what));
      return found(one, [this.unknownIdStatus, NOT_FOUND[1]]);
    }
    if (root !== "subjects") return NOT_FOUND;
    if (name === undefined) return [200, [...new Set(here.map(({ subject }) => subject))]];
    const own = here.filter(({ subject }) => subject === name);
    if (method === "GET") return found(own.at(version === "latest" ? -1 : version - 1));
    const { schema, references } = JSON.parse(body);
    const known = own.find((one) => one.schema === schema);
    return found(known ?? (what === "versions" && this.add(name, schema, { references, context })));
  }
}
