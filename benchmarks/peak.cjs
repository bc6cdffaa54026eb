// Preloaded into a measured process, to report its peak resident memory in bytes on descriptor 3.
process.on("exit", () => require("node:fs").writeSync(3, String(1024 * process.resourceUsage().maxRSS)));
