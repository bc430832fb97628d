import type { Test } from "../suite/run-test.ts";
import { addresses } from "./addresses.ts";
import { callbacks } from "./callbacks.ts";
import { caseRetry } from "./case-retry.ts";
import { cases } from "./cases.ts";
import { chat } from "./chat.ts";
import { cloudRun } from "./cloud-run.ts";
import { environment } from "./environment.ts";
import { faults } from "./faults.ts";
import { lambda } from "./lambda.ts";
import { lifecycle } from "./lifecycle.ts";
import { limits } from "./limits.ts";
import { logReasons } from "./log-reasons.ts";
import { monitoring } from "./monitoring.ts";
import { mued } from "./mued.ts";
import { nullAnswer } from "./null-answer.ts";
import { output } from "./output.ts";
import { paramsSchema } from "./params-schema.ts";
import { platform } from "./platform.ts";
import { platformEvents } from "./platform-events.ts";
import { pool } from "./pool.ts";
import { realFunctions } from "./real-functions.ts";
import { replies } from "./replies.ts";
import { requests } from "./requests.ts";
import { results } from "./results.ts";
import { roundTrips } from "./round-trips.ts";
import { startupLog } from "./startup-log.ts";
import { stopping } from "./stopping.ts";
import { streams } from "./streams.ts";
import { warmUp } from "./warm-up.ts";
import { workerLimits } from "./worker-limits.ts";

/**
 * Each key is a group name, which starts its tests' titles. Users filter by these names, so do not
 * rename a key.
 */
const GROUPS = {
  lifecycle,
  environment,
  "round trips": roundTrips,
  requests,
  "params schema": paramsSchema,
  results,
  replies,
  cases: [...cases, ...caseRetry],
  output,
  faults,
  pool: [...pool, ...addresses],
  "warm-up": warmUp,
  "real functions": realFunctions,
  limits,
  "worker limits": workerLimits,
  stopping,
  monitoring: [...monitoring, ...startupLog, ...logReasons],
  "cloud run": cloudRun,
  lambda,
  mued,
  platform: [...platform, ...platformEvents, ...nullAnswer],
  chat,
  progress: [...streams, ...callbacks],
};

/** One test for each combination of a scenario and one of its transports. */
export const SCENARIO_TESTS: readonly Test[] = Object.entries(GROUPS).flatMap(([group, scenarios]) =>
  scenarios.flatMap(({ transports = ["stdio"], ...scenario }) =>
    transports.map((transport) => ({ ...scenario, group, transport })),
  ),
);
