import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./test/support/slowest-first.js";

const BROKER_TESTS = "test/**/*.broker.test.ts";
const PACKAGE_TESTS = "test/package/*.test.ts";
const setupFiles = ["test/support/own-environment.ts"];
// With extra certificates Node parses all that it trusts at every start, and the tests start it hundreds of times.
const env = { NODE_EXTRA_CA_CERTS: "" };

export default defineConfig({
  test: {
    sequence: { sequencer: SlowestFirst },
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [BROKER_TESTS, PACKAGE_TESTS],
          setupFiles,
          env,
          maxWorkers: "100%",
          testTimeout: 60_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: {
          name: "broker",
          include: [BROKER_TESTS],
          setupFiles,
          env,
          globalSetup: ["test/support/global-setup.ts"],
          // Each file may start JVMs and processes of its own, so few run at once, and after the rest.
          maxWorkers: 4,
          sequence: { groupOrder: 1 },
          testTimeout: 180_000,
          hookTimeout: 240_000,
        },
      },
      {
        // These install from the npm registry, so they are not part of `npm test`.
        test: {
          name: "package",
          include: [PACKAGE_TESTS],
          setupFiles,
          testTimeout: 400_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
