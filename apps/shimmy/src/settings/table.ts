// Collects the settings, each of which is declared once in groups/. The command-line parser, the help and
// docs/settings.md are all built from these tables.

import { CASE_SETTINGS } from "./groups/cases.ts";
import { FUNCTION_SETTINGS } from "./groups/function.ts";
import { REQUEST_LIMIT_SETTINGS } from "./groups/limits.ts";
import { LOGGING_SETTINGS } from "./groups/logging.ts";
import { PROGRESS_SETTINGS } from "./groups/progress.ts";
import { RPC_SETTINGS } from "./groups/rpc.ts";
import { SANDBOX_SETTINGS } from "./groups/sandbox.ts";
import { SERVER_SETTINGS } from "./groups/server.ts";
import { WORKER_LIMIT_SETTINGS } from "./groups/worker-limits.ts";
import { WORKER_SETTINGS } from "./groups/workers.ts";
import type { Setting } from "./setting.ts";

/** The settings by topic, in the order in which the help and the docs list them. */
export const SETTING_GROUPS: Record<string, Record<string, Setting>> = {
  Function: FUNCTION_SETTINGS,
  RPC: RPC_SETTINGS,
  Workers: WORKER_SETTINGS,
  Cases: CASE_SETTINGS,
  Server: SERVER_SETTINGS,
  Progress: PROGRESS_SETTINGS,
  Limits: REQUEST_LIMIT_SETTINGS,
  "Worker limits": WORKER_LIMIT_SETTINGS,
  Sandbox: SANDBOX_SETTINGS,
  Logging: LOGGING_SETTINGS,
};

/**
 * Every setting, by the name of its flag. The groups are listed again because deriving this object from
 * `SETTING_GROUPS` would lose each setting's name and value type.
 */
export const SETTINGS = {
  ...FUNCTION_SETTINGS,
  ...RPC_SETTINGS,
  ...WORKER_SETTINGS,
  ...CASE_SETTINGS,
  ...SERVER_SETTINGS,
  ...PROGRESS_SETTINGS,
  ...REQUEST_LIMIT_SETTINGS,
  ...WORKER_LIMIT_SETTINGS,
  ...SANDBOX_SETTINGS,
  ...LOGGING_SETTINGS,
};

export type SettingName = keyof typeof SETTINGS;
