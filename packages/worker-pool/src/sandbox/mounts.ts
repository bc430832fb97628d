// Builds the arguments for bubblewrap, the sandbox program, that decide which files a sandboxed function sees.
import { dirname, join, relative } from "node:path";
import type { Bind, SandboxOptions } from "./options.ts";

/** Returns every path inside the sandbox at which a host path is visible. Bind sources must have no symbolic links. */
export function sandboxPathsOf(path: string, binds: readonly Bind[]): string[] {
  return binds.flatMap(({ source, target }) => {
    const relativePath = relative(source, path);
    return relativePath === ".." || relativePath.startsWith("../") ? [] : [join(target, relativePath)];
  });
}

/**
 * `workersParent` is the folder that contains every worker's private folder. It is hidden, except for
 * `ownFolder`, which is this worker's.
 */
export function mountArguments(
  options: SandboxOptions,
  workersParent: string,
  ownFolder: string | undefined,
): string[] {
  const { readOnly, writable, tmpfs, memoryBytes, ownNamespaces } = options;
  // Files in a tmpfs use memory that a process's own limit does not count, so each tmpfs gets the limit too.
  const tmpfsMount = (target: string) => ({
    target,
    args: ["--perms", "1777", ...(memoryBytes > 0 ? ["--size", String(memoryBytes)] : []), "--tmpfs", target],
  });
  const bindMount = (flag: string) => (each: Bind) => ({
    target: each.target,
    args: [flag, each.source, each.target],
  });
  const hiddenPaths = sandboxPathsOf(workersParent, [...readOnly, ...writable]);
  const mounts = [
    ...readOnly.map(bindMount("--ro-bind")),
    ...writable.map(bindMount("--bind")),
    ...tmpfs.map(tmpfsMount),
    { target: "/dev", args: ["--dev", "/dev"] },
    tmpfsMount("/dev/shm"),
    // Without a pid namespace, a real /proc would give access to the other workers' files.
    { target: "/proc", args: [ownNamespaces.includes("pid") ? "--proc" : "--tmpfs", "/proc"] },
    ...hiddenPaths.map((target) => ({ target, args: ["--tmpfs", target] })),
    ...(ownFolder ? [bindMount("--bind")({ source: ownFolder, target: ownFolder })] : []),
  ];
  // A mount hides earlier mounts at or below its path, so parents must be mounted first.
  const depth = (path: string) => path.split("/").filter(Boolean).length;
  const ordered = mounts.toSorted((a, b) => depth(a.target) - depth(b.target));
  const rootIsBound = [...readOnly, ...writable].some(({ target }) => target === "/");
  const readOnlyPaths = [...(rootIsBound ? [] : ["/"]), "/dev", "/proc", ...hiddenPaths];
  // Parent folders are created explicitly, because those that bubblewrap creates are accessible only to root.
  const withParents = ordered.flatMap(({ target, args }) => ["--dir", dirname(target), ...args]);
  return [...withParents, ...readOnlyPaths.flatMap((path) => ["--remount-ro", path])];
}
