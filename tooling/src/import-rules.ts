import { posix } from "node:path";

const PROTOCOL = "@shimmy/protocol";
const TRANSPORTS = "@shimmy/transports";

/** The workspace packages that each folder's source may import. */
const ALLOWED: Record<string, readonly string[]> = {
  "packages/protocol": [],
  "packages/transports": [PROTOCOL],
  "packages/worker-pool": [PROTOCOL, TRANSPORTS],
  "packages/adapters": [PROTOCOL],
  "packages/runners": [],
  "apps/shimmy": [PROTOCOL, TRANSPORTS, "@shimmy/worker-pool", "@shimmy/adapters", "@shimmy/runners"],
  // shimtest is a black-box test, so it shares no code with shimmy.
  "apps/shimtest": [],
  tooling: [],
};

/** Captures the module name in `import … from`, `export … from`, `import "…"` and `import("…")`. */
const SPECIFIER = /(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"]+)"/gm;

/** Returns a message for each forbidden import in one source file. `file` is relative to its package's `folder`. */
export function findImportErrors(folder: string, file: string, source: string): string[] {
  return [...source.matchAll(SPECIFIER)].flatMap(([, specifier = ""]) => {
    const error = checkImport(folder, file, specifier);
    return error ? [`${folder}/${file} imports ${specifier}: ${error}`] : [];
  });
}

function checkImport(folder: string, file: string, specifier: string): string | undefined {
  if (specifier.startsWith(".")) {
    const target = posix.join(posix.dirname(file), specifier);
    if (/^src\/(runtime|input)\//.test(file) && target.startsWith("src/tools/"))
      return "the runtime must not depend on the tools";
    return target.startsWith("..") ? "import another package by its name, not by a relative path" : undefined;
  }
  if (folder === "packages/protocol" && !/^typebox(\/|$)/.test(specifier)) {
    return "the protocol package may import only TypeBox";
  }
  if (folder === "packages/transports" && specifier === "node:child_process") {
    return "the transports package must not start processes";
  }
  const name = /^(@shimmy\/[^/]+|shimmy|shimtest)(?=\/|$)/.exec(specifier)?.[0];
  return name && !ALLOWED[folder]?.includes(name)
    ? `${folder} is not allowed to depend on ${name}`
    : undefined;
}
