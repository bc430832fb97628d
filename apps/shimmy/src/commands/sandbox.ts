import type { SandboxOptions } from "@shimmy/worker-pool";
import type { Settings } from "../settings/settings.ts";

export function sandboxOf(settings: Settings): SandboxOptions | undefined {
  if (!settings.sandbox) return undefined;
  const usual = (["pid", "ipc", "uts", "cgroup"] as const).filter(
    (name) => !settings[`sandbox-disable-clone-new${name}`],
  );
  return {
    readOnly: settings["sandbox-ro-bind"],
    writable: settings["sandbox-rw-bind"],
    tmpfs: settings["sandbox-tmpfs"],
    cpuSeconds: settings["sandbox-cpu-time"],
    memoryBytes: settings["sandbox-memory-mb"] * 2 ** 20,
    maxDescriptors: settings["sandbox-max-fds"],
    ownNamespaces: settings["sandbox-disable-network"] ? [...usual, "net"] : usual,
    userNamespace: settings["sandbox-clone-newuser"],
    verbose: settings["sandbox-verbose"],
  };
}
