import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { fetchKafka, KAFKA_VERSION, REGISTRY_VERSION } from "../../../infra/stack/download.js";
import { stackDown, stackUp } from "../../../infra/stack/stack.js";
import { readState, runningStack, writeState } from "../../../infra/stack/state.js";
import { failureOf, saying } from "../failure-of.js";

const JAVA_17 = `echo 'openjdk version "17.0.1"' >&2`;
const MAVEN_3_9 = '[ "$1" = --version ] && echo "Apache Maven 3.9.0" && exit';

let folder: string;
let options: { home: string; cache: string; anyPorts: true };

/** Makes these shell scripts the only programs on the PATH. */
function install(programs: Record<string, string>) {
  for (const [name, script] of Object.entries(programs)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  vi.stubEnv("PATH", folder);
  vi.stubEnv("JAVA_HOME", "");
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "basketflow-stack-"));
  options = { home: join(folder, "home"), cache: join(folder, "cache"), anyPorts: true };
});

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

describe("stack up", () => {
  it.each([
    [{}, /needs Java, and none was found: install Java 17/],
    [{ java: `echo 'java version "1.8.0_292"' >&2` }, /version 8 is too old: install Java 17/],
    [{ java: JAVA_17 }, /needs Maven, and none was found: install Maven/],
    [{ java: JAVA_17, mvn: "echo Apache Maven 3.5.4" }, /version 3.5.4 is too old: install Maven/],
    [{ java: JAVA_17, mvn: "echo JAVA_HOME is wrong; exit 1" }, /point JAVA_HOME/],
  ])("says what to install, case %#", async (programs, words) => {
    install(programs);
    expect(await failureOf(stackUp(options))).toMatchObject(saying("MISSING_PROGRAM", words));
  });

  it("gives Maven's reason for a failed download, and caches nothing", async () => {
    install({ java: JAVA_17, mvn: `${MAVEN_3_9}\necho "[ERROR] No route"; echo "[ERROR] More"; exit 1` });
    expect(await failureOf(stackUp(options))).toMatchObject(saying("DOWNLOAD_FAILED", /\(No route\)/));
    expect(readdirSync(options.cache)).toEqual([]);
  });

  it("downloads once for all who ask at the same time", async () => {
    install({ mvn: `${MAVEN_3_9}\necho run >> "${folder}/runs"` });
    await Promise.all([fetchKafka(options.cache), fetchKafka(options.cache), fetchKafka(options.cache)]);
    expect(readFileSync(join(folder, "runs"), "utf8")).toBe("run\n");
  });

  it("needs no Maven once cached, and quotes the log of a server that dies", async () => {
    for (const name of [`kafka-${KAFKA_VERSION}`, `apicurio-registry-${REGISTRY_VERSION}`]) {
      mkdirSync(join(options.cache, name), { recursive: true });
    }
    install({ java: `${JAVA_17}; echo "Caused by: java.io.IOException: Disk full"` });
    expect(await failureOf(stackUp(options))).toMatchObject(
      saying("STACK_FAILED", /Kafka stopped.*Disk full.*kafka.log/),
    );
  });

  it("says when its home cannot be made", async () => {
    writeFileSync(options.home, "");
    expect(await failureOf(stackUp(options))).toMatchObject(saying("STACK_FAILED", /set BASKETFLOW_HOME/));
  });
});

describe("stack down", () => {
  it("does nothing where nothing was started", async () => {
    expect([await stackDown(options), existsSync(options.home)]).toEqual([false, false]);
  });

  it("leaves alone another process that now has the broker's pid", async () => {
    const other = spawn("cat");
    onTestFinished(() => void other.kill());
    mkdirSync(options.home);
    await writeState(options.home, {
      ...(await readState(options.home)),
      kafka: { pid: other.pid, token: "old" },
    });
    expect([await runningStack(options.home), await stackDown(options)]).toEqual([null, false]);
    other.stdin.write("alive");
    expect(String(await new Promise((resolve) => other.stdout.once("data", resolve)))).toBe("alive");
  });
});
