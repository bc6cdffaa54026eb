import fc from "fast-check";

fc.configureGlobal({ seed: 1, numRuns: process.env.SUBDIFF_FULL ? 300 : 40 });

// Node parses these certificates at every start, and the tests start it hundreds of times. Only the long ones use a registry.
if (!process.env.SUBDIFF_FULL) delete process.env.NODE_EXTRA_CA_CERTS;
