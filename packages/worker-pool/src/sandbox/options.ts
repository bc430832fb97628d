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
  /** The paths at which the function gets an empty, writable folder that is held in memory. */
  readonly tmpfs: readonly string[];
  /** The CPU time of each process, over its whole life. */
  readonly cpuSeconds: number;
  /** The virtual address space of each process, and also the size of each `tmpfs` folder. */
  readonly memoryBytes: number;
  /** How many files each process may have open. */
  readonly maxDescriptors: number;
  /** The Linux namespaces that the function does not share with shimmy. */
  readonly ownNamespaces: readonly Namespace[];
  /** `auto` uses a user namespace unless shimmy runs as root. */
  readonly userNamespace: "auto" | "enabled" | "disabled";
  /** Whether to log the whole command line that starts each sandbox. */
  readonly verbose: boolean;
}

/** The id of the unprivileged user and group that the function runs as. */
export const NOBODY = 65_534;
