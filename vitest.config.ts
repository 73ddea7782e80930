import { defineConfig } from "vitest/config";

const patience = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  expect: { poll: { timeout: 20_000, interval: 25 } },
};

export default defineConfig({
  test: {
    // Most tests wait on sockets, so a second worker pays even on a small machine.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...patience,
          name: "standalone",
          include: ["test/{libs,cli}/**/*.test.ts"],
        },
      },
      {
        test: {
          ...patience,
          name: "stores",
          include: ["test/{cluster,e2e}/**/*.test.ts"],
          globalSetup: "test/support/global-setup.ts",
        },
      },
    ],
  },
});
