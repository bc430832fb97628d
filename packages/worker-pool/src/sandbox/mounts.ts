// Builds the arguments for bubblewrap, the sandbox program, that decide which files a sandboxed function sees.
import { dirname, join, relative } from "node:path";
import type { Bind, SandboxOptions } from "./options.ts";

/**
 * Returns every path inside the sandbox at which the host's `path` is visible. Paths are compared as text, so
 * symbolic links must already be resolved in `path` and in the `source` of each bind.
 */
export function sandboxPathsOf(path: string, binds: readonly Bind[]): string[] {
  return binds.flatMap(({ source, target }) => {
    const relativePath = relative(source, path);
    return relativePath === ".." || relativePath.startsWith("../") ? [] : [join(target, relativePath)];
  });
}

/**
 * Returns the mount arguments for one worker's sandbox. `workersParent` is the folder that contains every
 * worker's private folder. The sandbox hides its contents, except for this worker's folder, `ownFolder`.
 */
export function mountArguments(
  options: SandboxOptions,
  workersParent: string,
  ownFolder: string | undefined,
): string[] {
  const { readOnly, writable, tmpfs, memoryBytes, ownNamespaces } = options;
  // Files in a tmpfs use memory that a process's memory limit does not count, so `memoryBytes` also limits
  // the size of each tmpfs. Mode 1777 lets every user create files, as in /tmp.
  const tmpfsMount = (target: string) => ({
    target,
    args: ["--perms", "1777", ...(memoryBytes > 0 ? ["--size", String(memoryBytes)] : []), "--tmpfs", target],
  });
  const bindMount = (flag: string) => (bind: Bind) => ({
    target: bind.target,
    args: [flag, bind.source, bind.target],
  });
  const hiddenPaths = sandboxPathsOf(workersParent, [...readOnly, ...writable]);
  const mounts = [
    ...readOnly.map(bindMount("--ro-bind")),
    ...writable.map(bindMount("--bind")),
    ...tmpfs.map(tmpfsMount),
    { target: "/dev", args: ["--dev", "/dev"] },
    tmpfsMount("/dev/shm"),
    // Without its own pid namespace, the sandbox gets an empty /proc. A real /proc would give access to the
    // other workers' files.
    { target: "/proc", args: [ownNamespaces.includes("pid") ? "--proc" : "--tmpfs", "/proc"] },
    ...hiddenPaths.map((target) => ({ target, args: ["--tmpfs", target] })),
    ...(ownFolder ? [bindMount("--bind")({ source: ownFolder, target: ownFolder })] : []),
  ];
  // A mount hides earlier mounts at or below its path, so parents must be mounted first.
  const depth = (path: string) => path.split("/").filter(Boolean).length;
  const ordered = mounts.toSorted((a, b) => depth(a.target) - depth(b.target));
  const rootIsBound = [...readOnly, ...writable].some(({ target }) => target === "/");
  // bubblewrap creates these mounts as writable. They become read-only last, after the mount points inside
  // them have been created. If a bind provides the root, that bind decides whether the root is writable.
  const readOnlyPaths = [...(rootIsBound ? [] : ["/"]), "/dev", "/proc", ...hiddenPaths];
  // `--dir` creates each mount's parent folder. If bubblewrap had to create a missing parent by itself, only
  // the root user could access that folder.
  const withParents = ordered.flatMap(({ target, args }) => ["--dir", dirname(target), ...args]);
  return [...withParents, ...readOnlyPaths.flatMap((path) => ["--remount-ro", path])];
}
