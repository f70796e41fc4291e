// Preloaded into a measured process. Reports its peak resident memory, workers included, in kilobytes.
if (require("node:worker_threads").isMainThread) {
  process.on("exit", () => require("node:fs").writeSync(3, String(process.resourceUsage().maxRSS)));
}
