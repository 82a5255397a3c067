import { defineConfig } from "vitest/config";

// For `npm run chaos`, which is too long for `npm test`.
export default defineConfig({
  test: {
    include: ["test/chaos/*.chaos.ts"],
    setupFiles: ["test/support/own-environment.ts"],
    // A run is as long as it is asked to be. Each wait within it has a limit of its own.
    testTimeout: 0,
    hookTimeout: 240_000,
  },
});
