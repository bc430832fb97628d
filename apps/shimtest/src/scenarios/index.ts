import type { Check } from "../suite/verdict.ts";
import { callbacks } from "./callbacks.ts";
import { cases } from "./cases.ts";
import { environment } from "./environment.ts";
import { faults } from "./faults.ts";
import { lambda } from "./lambda.ts";
import { lifecycle } from "./lifecycle.ts";
import { limits } from "./limits.ts";
import { monitoring } from "./monitoring.ts";
import { chats, mued } from "./mued.ts";
import { output } from "./output.ts";
import { paramsSchema } from "./params-schema.ts";
import { platform } from "./platform.ts";
import { pool } from "./pool.ts";
import { realFunctions } from "./real-functions.ts";
import { replies } from "./replies.ts";
import { requests } from "./requests.ts";
import { results } from "./results.ts";
import { roundTrips } from "./round-trips.ts";
import { stopping } from "./stopping.ts";
import { streams } from "./streams.ts";

const GROUPS = {
  lifecycle,
  environment,
  "round trips": roundTrips,
  requests,
  "params schema": paramsSchema,
  results,
  replies,
  cases,
  output,
  faults,
  pool,
  "real functions": realFunctions,
  limits,
  stopping,
  monitoring,
  lambda,
  mued,
  platform,
  chat: chats,
  progress: [...streams, ...callbacks],
};

/** Every scenario, once for each of its wires. */
export const SCENARIO_CHECKS: readonly Check[] = Object.entries(GROUPS).flatMap(([group, scenarios]) =>
  scenarios.flatMap(({ wires = ["stdio"], ...scenario }) =>
    wires.map((wire) => ({ ...scenario, group, wire })),
  ),
);
