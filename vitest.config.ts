import { defineConfig } from "vitest/config";

// No module holds state, so files can share a worker instead of each loading discord.js and Prisma anew.
const common = {
  isolate: false,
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
          ...common,
          name: "standalone",
          include: ["test/*.test.ts", "test/{apps,libs}/**/*.test.ts"],
          exclude: ["**/*.db.test.ts"],
        },
      },
      {
        test: {
          ...common,
          name: "stores",
          include: ["test/**/*.db.test.ts", "test/e2e/**/*.test.ts"],
          globalSetup: "test/support/global-setup.ts",
        },
      },
    ],
  },
});
