import type { CommandHandlerOptions } from "@shimmy/adapters";
import { findTransport } from "@shimmy/transports";
import type { PoolOptions } from "@shimmy/worker-pool";
import { addressSettingName } from "../settings/groups/rpc.ts";
import type { Environment } from "../settings/setting.ts";
import type { Settings } from "../settings/settings.ts";
import { versionSource } from "./function-version.ts";
import { sandboxOptions } from "./sandbox-options.ts";
import type { Sources } from "./source-hash.ts";
import { workerEnvironment } from "./worker-environment.ts";
import { workerProgram } from "./worker-program.ts";

/** A plain value that says which function to run, and how. A `FunctionHost` runs it. */
export interface FunctionSpec
  extends Pick<CommandHandlerOptions, "allowNullAnswer" | "cases">,
    Pick<Settings, "warnings" | "notices"> {
  /** The workers' program, with its working directory and whole environment, and the pool's limits. */
  readonly pool: Omit<PoolOptions, "log" | "onEvent" | "warmUpCalls" | "openProgressEndpoint">;
  /** The function version, or the files from which to compute it. */
  readonly version: string | Sources;
  readonly paramsSchemaFile: string | undefined;
  readonly warmUpFile: string | undefined;
  readonly maxRequestBytes: number;
  readonly maxProgressBytes: number;
  /** Whether the host may replace the function. It must then keep a copy of each request's body. */
  readonly isReplaceable?: boolean;
}

/** What a command decides for itself, whatever the settings say. */
export interface SpecOverrides {
  readonly pool?: Partial<FunctionSpec["pool"]>;
  /** The variables that workers may inherit. The default is all of shimmy's. */
  readonly inheritedEnv?: Environment;
  /** Further variables for the workers. `--env` takes precedence over them. */
  readonly variables?: readonly [string, string][];
}

/** Describes the function that the settings name. */
export function functionSpec(settings: Settings, overrides: SpecOverrides = {}): FunctionSpec {
  const { pool, inheritedEnv = process.env, variables = [] } = overrides;
  const env = workerEnvironment(inheritedEnv, {
    allowed: settings["worker-env-allow"].flat(),
    added: [["FUNCTION_PROGRAM_ISOLATION", settings["program-isolation"]], ...variables, ...settings.env],
    maxWorkers: pool?.maxWorkers ?? settings["max-workers"],
  });
  return {
    pool: { ...poolOptions(settings, env), ...pool },
    version: versionSource(settings),
    paramsSchemaFile: settings["params-schema"],
    warmUpFile: settings.warmup,
    allowNullAnswer: settings["allow-null-answer"],
    cases: {
      concurrency: settings["cases-concurrency"],
      appendedFeedback: settings["cases-appended-feedback"],
    },
    maxRequestBytes: settings["max-message-size"],
    maxProgressBytes: settings["progress-sidecar-max-body-bytes"],
    warnings: settings.warnings,
    notices: settings.notices,
  };
}

function poolOptions(settings: Settings, env: Environment): FunctionSpec["pool"] {
  const { address: addressDefinition } = findTransport(settings["rpc-transport"]);
  return {
    ...workerProgram(settings, env),
    interface: settings.interface,
    transport: settings["rpc-transport"],
    // Each transport except stdio has its own address setting, such as --rpc-transport-tcp-address.
    address: (addressDefinition && settings[addressSettingName(addressDefinition)]) || undefined,
    framing: settings["rpc-framing"],
    messageFormat: settings["message-format"],
    maxReplyBytes: settings["max-message-size"],
    minWorkers: settings["min-workers"],
    maxWorkers: settings["max-workers"],
    maxRequests: settings["worker-max-requests"],
    maxQueue: settings["max-queue"],
    queueTimeout: settings["queue-timeout"],
    startTimeout: settings["worker-start-timeout"],
    sendTimeout: settings["worker-send-timeout"],
    stopTimeout: settings["worker-stop-timeout"],
    idleTimeout: settings["worker-idle-timeout"],
    limits: {
      memoryBytes: settings["worker-memory-limit"],
      cpuMs: settings["worker-cpu-limit"],
      processes: settings["worker-process-limit"],
      fileSizeBytes: settings["worker-file-size-limit"],
    },
    sandbox: sandboxOptions(settings),
  };
}
