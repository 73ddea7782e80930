export default {
  test: {
    include: ["test/*.test.ts"],
    provide: { chromium: process.env.CHROMIUM, codeServer: process.env.CODE_SERVER },
    reporters: ["verbose"],
    testTimeout: 240_000,
    hookTimeout: 260_000,
    expect: { poll: { timeout: 40_000, interval: 100 } },
  },
};
