import { findTransport } from "@shimmy/transports";
import type { PoolOptions } from "@shimmy/worker-pool";
import { addressSettingName } from "../settings/groups/rpc.ts";
import type { Settings } from "../settings/settings.ts";
import { sandboxOptions } from "./sandbox-options.ts";
import { workerProgram } from "./worker-program.ts";

/** Translates the settings into options for the worker pool. */
export function poolOptions(settings: Settings): Omit<PoolOptions, "log"> {
  const { address: addressDefinition } = findTransport(settings["rpc-transport"]);
  return {
    ...workerProgram(settings),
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
