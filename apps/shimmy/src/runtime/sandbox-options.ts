import { relative, sep } from "node:path";
import type { SandboxOptions } from "@shimmy/worker-pool";
import type { Settings } from "../settings/settings.ts";
import { UsageError } from "../usage-error.ts";
import { nodeRunnerFiles } from "./worker-program.ts";

/** Converts the sandbox settings to the worker pool's options. Returns undefined if the sandbox is off. */
export function sandboxOptions(settings: Settings): SandboxOptions | undefined {
  if (!settings.sandbox) return undefined;
  assertHandlerIsMounted(settings);
  // The settings are named after Linux's flags for creating namespaces, such as CLONE_NEWPID.
  const enabledNamespaces = (["pid", "ipc", "uts", "cgroup"] as const).filter(
    (name) => !settings[`sandbox-disable-clone-new${name}`],
  );
  return {
    readOnly: [
      ...settings["sandbox-ro-bind"],
      ...nodeRunnerFiles(settings).map((path) => ({ source: path, target: path })),
    ],
    writable: settings["sandbox-rw-bind"],
    tmpfs: settings["sandbox-tmpfs"],
    cpuSeconds: settings["sandbox-cpu-time"],
    memoryBytes: settings["sandbox-memory-mb"] * 2 ** 20,
    maxDescriptors: settings["sandbox-max-fds"],
    // A new network namespace has no route to the host, which is what disables the network.
    ownNamespaces: settings["sandbox-disable-network"] ? [...enabledNamespaces, "net"] : enabledNamespaces,
    userNamespace: settings["sandbox-clone-newuser"],
    verbose: settings["sandbox-verbose"],
  };
}

/**
 * Throws a `UsageError` if the handler, which is the evaluation function's source file, is not under any of
 * the sandbox's bind mounts. Without this check, the worker would report the file as missing, although the
 * file exists outside the sandbox.
 */
function assertHandlerIsMounted(settings: Settings): void {
  const file = settings.resolvedHandler?.file;
  if (!file) return;
  const binds = [...settings["sandbox-ro-bind"], ...settings["sandbox-rw-bind"]];
  // A file is inside a folder if the relative path from the folder does not begin with "..".
  if (binds.some(({ target }) => relative(target, file).split(sep)[0] !== "..")) return;
  throw new UsageError(
    `the sandbox hides the handler ${file}; bind its folder at the same path with --sandbox-ro-bind`,
  );
}
