/** A bind mount: a path on the host, and the path at which the function sees it. */
export interface Bind {
  readonly source: string;
  readonly target: string;
}

type Namespace = "pid" | "ipc" | "uts" | "cgroup" | "net";

/** What a sandboxed function may see and use. A limit of 0 means no limit. */
export interface SandboxOptions {
  readonly readOnly: readonly Bind[];
  readonly writable: readonly Bind[];
  readonly tmpfs: readonly string[];
  readonly cpuSeconds: number;
  readonly memoryBytes: number;
  readonly maxDescriptors: number;
  /** The namespaces that the function does not share with shimmy. */
  readonly ownNamespaces: readonly Namespace[];
  /** `auto` uses a user namespace unless shimmy runs as root. */
  readonly userNamespace: "auto" | "enabled" | "disabled";
  /** Whether to report each sandbox's whole command line. */
  readonly verbose: boolean;
}

/** The id of the unprivileged user and group that the function runs as. */
export const NOBODY = 65_534;
