/** A path of the host, and where the function sees it. */
export interface Bind {
  readonly source: string;
  readonly target: string;
}

type Namespace = "pid" | "ipc" | "uts" | "cgroup" | "net";

/** A limit of 0 is none. */
export interface SandboxOptions {
  readonly readOnly: readonly Bind[];
  readonly writable: readonly Bind[];
  readonly tmpfs: readonly string[];
  readonly cpuSeconds: number;
  readonly memoryBytes: number;
  readonly maxDescriptors: number;
  /** The namespaces that the function does not share with shimmy. */
  readonly ownNamespaces: readonly Namespace[];
  /** `auto` uses one unless shimmy is root. */
  readonly userNamespace: "auto" | "enabled" | "disabled";
  /** Logs each process's whole command line. */
  readonly verbose: boolean;
}

export const NOBODY = 65_534;
