import { afterEach, beforeEach, vi } from "vitest";

/** For tests that download from local servers. It is not for all tests: npm and Maven may need the proxy. */
export function ignoreProxyVariables() {
  beforeEach(() => {
    for (const name of Object.keys(process.env)) {
      if (/^(https?|all|no)_proxy$/i.test(name)) vi.stubEnv(name, undefined);
    }
  });
  afterEach(() => void vi.unstubAllEnvs());
}
