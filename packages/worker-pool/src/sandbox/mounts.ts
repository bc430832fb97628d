// What a sandboxed function sees, as bubblewrap's arguments.
import { dirname, join, relative } from "node:path";
import type { Bind, SandboxOptions } from "./options.ts";

/** Where a path of the host shows inside the sandbox, if anywhere. Sources must be real paths. */
export function placesOf(path: string, binds: readonly Bind[]): string[] {
  return binds.flatMap(({ source, target }) => {
    const below = relative(source, path);
    return below === ".." || below.startsWith("../") ? [] : [join(target, below)];
  });
}

/** `shared` holds every worker's folder, and is hidden whatever is bound. `own` is this one's, inside it. */
export function mountArguments(options: SandboxOptions, shared: string, own: string | undefined): string[] {
  const { readOnly, writable, tmpfs, memoryBytes, ownNamespaces } = options;
  // Its files are in memory, which the limit on a process does not count.
  const scratch = (target: string) => ({
    target,
    args: ["--perms", "1777", ...(memoryBytes > 0 ? ["--size", String(memoryBytes)] : []), "--tmpfs", target],
  });
  const bind = (flag: string) => (each: Bind) => ({
    target: each.target,
    args: [flag, each.source, each.target],
  });
  const hidden = placesOf(shared, [...readOnly, ...writable]);
  const mounts = [
    ...readOnly.map(bind("--ro-bind")),
    ...writable.map(bind("--bind")),
    ...tmpfs.map(scratch),
    { target: "/dev", args: ["--dev", "/dev"] },
    scratch("/dev/shm"),
    // Among shared processes, /proc would lead into the other workers' files.
    { target: "/proc", args: [ownNamespaces.includes("pid") ? "--proc" : "--tmpfs", "/proc"] },
    ...hidden.map((target) => ({ target, args: ["--tmpfs", target] })),
    ...(own ? [bind("--bind")({ source: own, target: own })] : []),
  ];
  // A mount covers those below it, so parents go first. Of two at one place, the later counts.
  const depth = (path: string) => path.split("/").filter(Boolean).length;
  const ordered = mounts.toSorted((a, b) => depth(a.target) - depth(b.target));
  const rootIsBound = [...readOnly, ...writable].some(({ target }) => target === "/");
  const sealed = [...(rootIsBound ? [] : ["/"]), "/dev", "/proc", ...hidden];
  // The parents that a bind makes by itself are open to root alone.
  const withParents = ordered.flatMap(({ target, args }) => ["--dir", dirname(target), ...args]);
  return [...withParents, ...sealed.flatMap((path) => ["--remount-ro", path])];
}
