import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { BasketflowError } from "../../schemas/errors.js";
import { withLock } from "./lock.js";
import { requireMaven, requireTar, runProgram } from "./programs.js";

export const KAFKA_VERSION = "4.1.2";
export const REGISTRY_VERSION = "2.3.1.Final";

export const MAVEN_PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1";
const UNFINISHED = "unfinished-";

export type OnProgress = (message: string) => void;

interface Download {
  readonly label: string;
  readonly folder: string;
  /** Leaves the finished files in `scratch`/out. */
  fetch(scratch: string): Promise<void>;
}

/** Kafka's own dependencies include no logger, and without one a failed start says nothing. */
const KAFKA_POM = `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>basketflow</groupId><artifactId>local-kafka</artifactId><version>1</version><packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>${KAFKA_VERSION}</version></dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-simple</artifactId><version>1.7.36</version></dependency>
  </dependencies>
</project>
`;

async function runStep(program: string, args: string[], scratch: string): Promise<void> {
  const { ok, output } = await runProgram(program, args, scratch);
  if (ok) return;
  const reason = (/\[ERROR\] (.+)/.exec(output)?.[1] ?? output)
    .replace(/\s+/g, " ")
    .replace(/\/\/[^/\s]*@/g, "//")
    .trim();
  throw new BasketflowError(
    "DOWNLOAD_FAILED",
    `${program} could not fetch the local stack (${reason.slice(0, 300)}): check the network, free disk space and Maven's proxy settings, then run this again.`,
  );
}

function maven(goal: string, setting: string, scratch: string): Promise<void> {
  // -U, because Maven otherwise remembers a failed download for a day.
  return runStep(
    "mvn",
    ["-B", "-q", "-U", `${MAVEN_PLUGIN}:${goal}`, setting, `-DoutputDirectory=${join(scratch, "out")}`],
    scratch,
  );
}

const KAFKA: Download = {
  label: `Apache Kafka ${KAFKA_VERSION}`,
  folder: `kafka-${KAFKA_VERSION}`,
  async fetch(scratch: string): Promise<void> {
    await writeFile(join(scratch, "pom.xml"), KAFKA_POM);
    await maven("copy-dependencies", "-DincludeScope=runtime", scratch);
  },
};

const REGISTRY: Download = {
  label: `Apicurio Registry ${REGISTRY_VERSION}`,
  folder: `apicurio-registry-${REGISTRY_VERSION}`,
  async fetch(scratch: string): Promise<void> {
    await requireTar();
    await maven(
      "copy",
      `-Dartifact=io.apicurio:apicurio-registry-app:${REGISTRY_VERSION}:tar.gz:all`,
      scratch,
    );
    const archive = join(scratch, "out", `apicurio-registry-app-${REGISTRY_VERSION}-all.tar.gz`);
    await runStep("tar", ["-xzf", archive, "-C", "out"], scratch);
    await rm(archive);
  },
};

/** A folder appears under its final name only when it is whole, so one that exists can be trusted. */
async function cached(
  { label, folder, fetch }: Download,
  cache: string,
  onProgress?: OnProgress,
): Promise<string> {
  const target = join(cache, folder);
  if (existsSync(target)) return target;
  await requireMaven();
  onProgress?.(`Fetching ${label} with Maven into ${cache} (first time only)`);
  return withLock(cache, "BASKETFLOW_CACHE", async () => {
    if (existsSync(target)) return target;
    const leftovers = (await readdir(cache)).filter((name) => name.startsWith(UNFINISHED));
    for (const name of leftovers) await rm(join(cache, name), { recursive: true, force: true });
    const scratch = await mkdtemp(join(cache, UNFINISHED));
    try {
      await mkdir(join(scratch, "out"));
      await fetch(scratch);
      await rename(join(scratch, "out"), target);
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
    return target;
  });
}

/** Kafka's class path. */
export async function fetchKafka(cache: string, onProgress?: OnProgress): Promise<string> {
  return join(await cached(KAFKA, cache, onProgress), "*");
}

/** The registry's runnable jar. */
export async function fetchRegistry(cache: string, onProgress?: OnProgress): Promise<string> {
  return join(
    await cached(REGISTRY, cache, onProgress),
    `apicurio-registry-app-${REGISTRY_VERSION}-runner.jar`,
  );
}
