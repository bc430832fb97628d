// The sandbox settings. shimmy sandboxes the function with bubblewrap. The Go shim, the older program that
// shimmy replaces, uses nsjail instead, and some settings exist only for compatibility with the Go shim.
// A name such as "clone-newpid" refers to the Linux flag that creates a namespace, here CLONE_NEWPID.
import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

const optionalLimit = {
  type: types.integer(0, 2 ** 31 - 1),
  default: "0",
  defaultDescription: "0, for no limit",
};
const offByDefault = { type: types.boolean, default: "false" };
const unsupportedSeccompSwitch = {
  type: types.unsupported("only nsjail supports seccomp, and shimmy uses bubblewrap"),
  description:
    "Not supported, because only the Go shim's nsjail sandbox has seccomp. Setting it is an error.",
};
// The placeholder makes the flag take a value.
const unsupportedSeccompText = {
  ...unsupportedSeccompSwitch,
  type: { ...unsupportedSeccompSwitch.type, placeholder: "TEXT" },
};

export const SANDBOX_SETTINGS = {
  sandbox: {
    envVar: "SANDBOX_ENABLED",
    ...offByDefault,
    description:
      "Run the function in a bubblewrap sandbox. If the sandbox cannot be set up, shimmy does not start.",
  },
  "sandbox-ro-bind": {
    envVar: "SANDBOX_RO_BINDS",
    type: types.bindMounts,
    description: "A path that the function may read. Repeat the flag for more.",
  },
  "sandbox-rw-bind": {
    envVar: "SANDBOX_RW_BINDS",
    type: types.bindMounts,
    description: "A path that the function may write to. All workers share it. Repeat the flag for more.",
  },
  "sandbox-tmpfs": {
    envVar: "SANDBOX_TMPFS",
    type: types.absolutePaths,
    description:
      "A path at which each worker gets its own empty in-memory directory. Repeat the flag for more.",
  },
  "sandbox-cpu-time": {
    envVar: "SANDBOX_CPU_TIME_LIMIT",
    ...optionalLimit,
    description:
      "The CPU time limit for each process, in seconds. If any process exceeds the limit, the call fails. CPU time adds up over calls, so a reused worker is replaced once one of its processes has used half of the limit.",
  },
  "sandbox-memory-mb": {
    envVar: "SANDBOX_MEMORY_LIMIT",
    ...optionalLimit,
    description: "The address space limit for each process, in MiB.",
  },
  "sandbox-max-fds": {
    envVar: "SANDBOX_MAX_FDS",
    ...optionalLimit,
    description: "The maximum number of open files for each process.",
  },
  "sandbox-disable-network": {
    envVar: "SANDBOX_DISABLE_NETWORK",
    ...offByDefault,
    description: "Block all network access from the function, including to shimmy's loopback interface.",
  },
  "sandbox-disable-clone-newpid": {
    envVar: "SANDBOX_DISABLE_CLONE_NEWPID",
    ...offByDefault,
    description:
      "Do not create a PID namespace, for containers that forbid one. The function then has no /proc.",
  },
  "sandbox-disable-clone-newipc": {
    envVar: "SANDBOX_DISABLE_CLONE_NEWIPC",
    ...offByDefault,
    description: "Do not create an IPC namespace, so that the function shares shimmy's System V IPC.",
  },
  "sandbox-disable-clone-newuts": {
    envVar: "SANDBOX_DISABLE_CLONE_NEWUTS",
    ...offByDefault,
    description: "Do not create a UTS namespace, so that the function shares shimmy's host name.",
  },
  "sandbox-disable-clone-newcgroup": {
    envVar: "SANDBOX_DISABLE_CLONE_NEWCGROUP",
    ...offByDefault,
    description:
      "Do not create a cgroup namespace, so that the function shares shimmy's view of control groups.",
  },
  "sandbox-clone-newuser": {
    envVar: "SANDBOX_CLONE_NEWUSER",
    type: types.choice(["auto", "enabled", "disabled"]),
    default: "auto",
    description: "Whether to create a user namespace. With auto, shimmy creates one unless it runs as root.",
  },
  "sandbox-verbose": {
    envVar: "SANDBOX_VERBOSE",
    ...offByDefault,
    description: "Log the full command line of each sandbox.",
  },
  "sandbox-nsjail-path": {
    envVar: "SANDBOX_NSJAIL_PATH",
    type: types.text("PATH"),
    description: "Has no effect. Accepted for compatibility with the Go shim.",
  },
  "sandbox-seccomp": { envVar: "SANDBOX_SECCOMP", ...unsupportedSeccompSwitch },
  "sandbox-seccomp-policy-file": { envVar: "SANDBOX_SECCOMP_POLICY_FILE", ...unsupportedSeccompText },
  "sandbox-seccomp-string": { envVar: "SANDBOX_SECCOMP_STRING", ...unsupportedSeccompText },
} satisfies Record<string, Setting>;
