import type { Setting } from "./table.ts";
import * as values from "./values.ts";

const limit = {
  kind: values.wholeNumber(0, 2 ** 31 - 1),
  fallback: "0",
  shownFallback: "no limit (also for 0)",
};
const off = { kind: values.onOrOff, fallback: "false" };
const nsjailOnly = {
  kind: values.unsupported("only nsjail has seccomp"),
  about: "Refused, since only nsjail has it.",
};
const nsjailText = { ...nsjailOnly, kind: { ...nsjailOnly.kind, placeholder: "TEXT" } };

export const SANDBOX = {
  sandbox: {
    variable: "SANDBOX_ENABLED",
    ...off,
    about: "Confine the function with bubblewrap, or refuse to start.",
  },
  "sandbox-ro-bind": {
    variable: "SANDBOX_RO_BINDS",
    kind: values.binds,
    about: "A path that the function may read. Repeat the flag for more.",
  },
  "sandbox-rw-bind": {
    variable: "SANDBOX_RW_BINDS",
    kind: values.binds,
    about: "A path that the function may write to, which all workers share.",
  },
  "sandbox-tmpfs": {
    variable: "SANDBOX_TMPFS",
    kind: values.absolutePaths,
    about: "A path at which each process gets an empty folder of its own, in memory.",
  },
  "sandbox-cpu-time": {
    variable: "SANDBOX_CPU_TIME_LIMIT",
    ...limit,
    about: "Seconds of CPU for a process. An RPC worker is replaced once it has used half.",
  },
  "sandbox-memory-mb": {
    variable: "SANDBOX_MEMORY_LIMIT",
    ...limit,
    about: "MiB of address space for a process.",
  },
  "sandbox-max-fds": { variable: "SANDBOX_MAX_FDS", ...limit, about: "Open files for a process." },
  "sandbox-disable-network": {
    variable: "SANDBOX_DISABLE_NETWORK",
    ...off,
    about: "Cut the function off from every network, shimmy's loopback included.",
  },
  "sandbox-disable-clone-newpid": {
    variable: "SANDBOX_DISABLE_CLONE_NEWPID",
    ...off,
    about: "Share shimmy's process ids, where a container allows no other. The function then has no /proc.",
  },
  "sandbox-disable-clone-newipc": {
    variable: "SANDBOX_DISABLE_CLONE_NEWIPC",
    ...off,
    about: "Share shimmy's System V IPC.",
  },
  "sandbox-disable-clone-newuts": {
    variable: "SANDBOX_DISABLE_CLONE_NEWUTS",
    ...off,
    about: "Share shimmy's host name.",
  },
  "sandbox-disable-clone-newcgroup": {
    variable: "SANDBOX_DISABLE_CLONE_NEWCGROUP",
    ...off,
    about: "Share shimmy's view of control groups.",
  },
  "sandbox-clone-newuser": {
    variable: "SANDBOX_CLONE_NEWUSER",
    kind: values.choice(["auto", "enabled", "disabled"]),
    fallback: "auto",
    about: "Whether to use a user namespace. Auto does, unless shimmy is root.",
  },
  "sandbox-verbose": {
    variable: "SANDBOX_VERBOSE",
    ...off,
    about: "Log the whole command line of each sandbox.",
  },
  "sandbox-nsjail-path": {
    variable: "SANDBOX_NSJAIL_PATH",
    kind: values.text("PATH"),
    about: "Accepted for images built for the Go shim. It has no effect.",
  },
  "sandbox-seccomp": { variable: "SANDBOX_SECCOMP", ...nsjailOnly },
  "sandbox-seccomp-policy-file": { variable: "SANDBOX_SECCOMP_POLICY_FILE", ...nsjailText },
  "sandbox-seccomp-string": { variable: "SANDBOX_SECCOMP_STRING", ...nsjailText },
} satisfies Record<string, Setting>;
