import { defineConfig } from "vitest/config";

export default defineConfig({
  // By default one core is left idle, which on two is half of the machine.
  test: { include: ["test/**/*.test.ts"], maxWorkers: "100%", testTimeout: 120_000, hookTimeout: 120_000 },
});
