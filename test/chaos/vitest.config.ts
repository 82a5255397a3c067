import { defineConfig } from "vitest/config";

// For `npm run chaos`, which is too long for `npm test`.
export default defineConfig({
  test: {
    include: ["test/chaos/*.chaos.ts"],
    setupFiles: ["test/support/own-environment.ts"],
    testTimeout: 400_000,
    hookTimeout: 240_000,
  },
});
