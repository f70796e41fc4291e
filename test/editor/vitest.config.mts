import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/editor/*.test.ts"],
    globalSetup: "test/editor/harness/setup.ts",
    // A workbench keeps two cores busy, and a starved one drops keystrokes.
    fileParallelism: false,
    // These bound a wait that has failed. No test sleeps, so they cost nothing when all is well.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
