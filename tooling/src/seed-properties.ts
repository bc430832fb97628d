// Makes property-based tests repeatable. Set PROPERTY_SEED to try other inputs.
import * as fc from "fast-check";

fc.configureGlobal({
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: process.env.QUICK_TESTS ? 30 : 300,
});
