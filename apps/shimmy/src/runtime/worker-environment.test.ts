import { expect, test } from "vitest";
import { workerEnvironment } from "./worker-environment.ts";

/**
 * This variable tells shimmy that it is running on AWS Lambda. Lambda sends one request at a time, unless
 * AWS_LAMBDA_MAX_CONCURRENCY is above 1.
 */
const LAMBDA = { AWS_LAMBDA_RUNTIME_API: "127.0.0.1:9" };

// OMP_NUM_THREADS limits the threads of numerical libraries. shimmy sets it to each worker's share of the
// cores, but only if several workers can be busy at once and the user has set no thread count.
test.each([
  [8, 2, {}, "4"],
  [8, 3, {}, "2"],
  [2, 8, {}, "1"],
  [8, 1, {}, undefined],
  [8, 2, { OPENBLAS_NUM_THREADS: "8" }, undefined],
  [8, 2, LAMBDA, undefined],
  [8, 2, { ...LAMBDA, AWS_LAMBDA_MAX_CONCURRENCY: "4" }, "4"],
])(
  "with %d cores, %d workers and the environment %j, OMP_NUM_THREADS is %s",
  (cores, workers, env, threads) => {
    expect(
      workerEnvironment(env, { allowed: [], added: [], maxWorkers: workers }, cores).OMP_NUM_THREADS,
    ).toBe(threads);
  },
);
