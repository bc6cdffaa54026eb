import fc from "fast-check";

fc.configureGlobal({ seed: 1, numRuns: process.env.SUBDIFF_FULL ? 300 : 40 });
