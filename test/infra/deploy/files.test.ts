import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { KAFKA_VERSION } from "../../../infra/stack/download.js";
import { packageFile } from "../../../schemas/package-file.js";
import { describeWith } from "../../support/programs.js";
import { deployFile, readDeployFile } from "./deploy-files.js";

const captures = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

describeWith(["promtool"], "promtool", () => {
  it.each([
    ["check config", "prometheus/prometheus.yaml"],
    ["test rules", "prometheus/alerts.test.yaml"],
  ])("passes `%s` on %s", (action, file) => {
    const run = spawnSync("promtool", [...action.split(" "), deployFile(file)], { encoding: "utf8" });
    expect(run.status, run.stdout + run.stderr).toBe(0);
  });

  it("has a unit test for every alert", () => {
    const alerts = captures(readDeployFile("prometheus/alerts.yaml"), /alert: (\w+)/g);
    const tested = captures(readDeployFile("prometheus/alerts.test.yaml"), /alertname: (\w+)/g);
    expect(new Set(tested)).toEqual(new Set(alerts));
  });
});

describeWith(["docker-compose"], "docker-compose", () => {
  it("takes the Compose file", () => {
    const run = spawnSync("docker-compose", ["-f", deployFile("compose.yaml"), "config", "--services"], {
      encoding: "utf8",
    });
    expect(run.stdout.trim().split("\n").sort(), run.stderr).toEqual([
      "grafana",
      "job",
      "kafka",
      "prometheus",
      "registry",
      "replay",
      "serve",
    ]);
  });
});

describe("the Compose file", () => {
  const compose = readDeployFile("compose.yaml");

  it("pins every image, and Kafka to the release that is tested", () => {
    const images = captures(compose + readDeployFile("Dockerfile"), /(?:image:|^FROM) (?!base\b)(\S+)/gm);
    expect(images).toContain(`apache/kafka:${KAFKA_VERSION}`);
    for (const image of images) expect(image).toMatch(/:v?\d+\.\d+\.\d+(-[a-z-]+)?$/);
  });

  it("publishes ports on 127.0.0.1 only", () => {
    const ports = captures(compose, /ports:(.*)/g).flatMap((list) => JSON.parse(list));
    expect(new Set(ports.map((port) => port.split(":")[0]))).toEqual(new Set(["127.0.0.1"]));
  });

  it("mounts only what exists", () => {
    const mounts = captures(compose, /[" ](\.\/[^:]+):/g);
    expect(mounts).toContain("./prometheus");
    expect(mounts.filter((mount) => !existsSync(deployFile(mount)))).toEqual([]);
  });

  it("lets every source folder into the image's build", () => {
    const { include } = JSON.parse(readFileSync(packageFile("tsconfig.json"), "utf8"));
    const allowed = captures(readFileSync(packageFile(".dockerignore"), "utf8"), /^!(.+)/gm);
    expect(allowed).toEqual(expect.arrayContaining(include));
  });
});
