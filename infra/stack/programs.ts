import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { BasketflowError, messageOf } from "../../schemas/errors.js";

const OLDEST_JAVA = 17;
const OLDEST_MAVEN = [3, 6, 3];

const INSTALL = {
  Java: `install Java ${OLDEST_JAVA} or later (apt install default-jre-headless, or brew install openjdk)`,
  Maven: `install Maven ${OLDEST_MAVEN.join(".")} or later (apt install maven, or brew install maven)`,
  tar: "install tar",
};

export interface Outcome {
  readonly ok: boolean;
  /** Standard output, then standard error. */
  readonly output: string;
}

export async function runProgram(program: string, args: readonly string[], cwd?: string): Promise<Outcome> {
  try {
    const { stdout, stderr } = await promisify(execFile)(program, args, { cwd, maxBuffer: 64 << 20 });
    return { ok: true, output: stdout + stderr };
  } catch (error) {
    const { stdout = "", stderr = "" } = error as { stdout?: string; stderr?: string };
    return { ok: false, output: stdout + stderr || messageOf(error) };
  }
}

function missing(program: keyof typeof INSTALL, problem = "none was found"): BasketflowError {
  return new BasketflowError(
    "MISSING_PROGRAM",
    `The local stack needs ${program}, and ${problem}: ${INSTALL[program]}, or use your own cluster with --brokers.`,
  );
}

/** The first Java that is new enough: JAVA_HOME's, then the one on the PATH. */
export async function findJava(): Promise<string> {
  const inHome = process.env.JAVA_HOME && join(process.env.JAVA_HOME, "bin", "java");
  let tooOld: number | undefined;
  for (const java of inHome && existsSync(inHome) ? [inHome, "java"] : ["java"]) {
    // Java 8 calls itself 1.8.
    const major = Number(/version "(?:1\.)?(\d+)/.exec((await runProgram(java, ["-version"])).output)?.[1]);
    if (major >= OLDEST_JAVA) return java;
    if (major > 0) tooOld = major;
  }
  throw missing("Java", tooOld === undefined ? undefined : `version ${tooOld} is too old`);
}

export async function requireMaven(): Promise<void> {
  const { output } = await runProgram("mvn", ["--version"]);
  if (/JAVA_HOME/.test(output)) {
    throw new BasketflowError(
      "MISSING_PROGRAM",
      "Maven cannot find Java: point JAVA_HOME at a Java installation, or unset it.",
    );
  }
  const version = /Apache Maven (\d+\.\d+\.\d+)/.exec(output)?.[1];
  if (version === undefined) throw missing("Maven");
  const difference = version
    .split(".")
    .map((part, n) => Number(part) - OLDEST_MAVEN[n])
    .find((gap) => gap !== 0);
  if (difference !== undefined && difference < 0) throw missing("Maven", `version ${version} is too old`);
}

export async function requireTar(): Promise<void> {
  if (!(await runProgram("tar", ["--version"])).ok) throw missing("tar");
}
