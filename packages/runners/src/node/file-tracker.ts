// Reports the files that a handler reads and writes, so that `shimmy dev` knows which edits need a restart.
// ../file-tracking.ts describes the report.
import fs from "node:fs";
import Module from "node:module";
import { resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type FileAction, type FileRecord, fileVersion, REPORT_VARIABLE } from "../file-tracking.ts";

type Append = (...record: FileRecord) => void;
type Report = (action: FileAction, file: unknown) => void;

type Resolve = (specifier: string, context: { parentURL?: string }) => { url: string };
/** The types for Node 20 lack this function. */
type RegisterHooks = (hooks: { resolve(...args: [...Parameters<Resolve>, Resolve]): unknown }) => void;

/** What each function of `node:fs` does to the path in its first argument, and in its second. */
const FS_ACTIONS: Record<string, FileAction[]> = {
  readFile: ["read"],
  exists: ["read"],
  readdir: ["list"],
  writeFile: ["write"],
  appendFile: ["write"],
  truncate: ["write"],
  rename: ["write", "write"],
  copyFile: ["read", "write"],
};

/** Starts to report, if `shimmy dev` has asked for that. Call this before the handler is imported. */
export function trackFilesIfAsked(): void {
  const reportFile = process.env[REPORT_VARIABLE];
  delete process.env[REPORT_VARIABLE];
  if (!reportFile) return;
  let fd: number;
  try {
    fd = fs.openSync(reportFile, fs.constants.O_WRONLY | fs.constants.O_APPEND);
  } catch {
    // A sandbox hides the report file. shimmy then watches the handler as it would any other program.
    return;
  }
  const append: Append = (...record) => {
    try {
      fs.writeSync(fd, `${JSON.stringify(record)}\n`);
    } catch {
      // Tracking must never make the handler's own operation fail.
    }
  };
  append("start");
  const report = createReporter(append);
  trackFileSystem(report);
  trackPrograms(report, append);
  trackModules(report);
  Module.syncBuiltinESMExports();
}

function createReporter(append: Append): Report {
  const readVersions = new Map<string, string>();
  return (action, file) => {
    try {
      const path = file instanceof URL ? fileURLToPath(file) : resolve(file as string);
      if (path.split(sep).includes("node_modules")) return;
      const version = fileVersion(path);
      if (action === "read") {
        if (readVersions.get(path) === version) return;
        readVersions.set(path, version);
      }
      append(action, path, version);
    } catch {
      // `file` may be a descriptor, or the URL of a built-in module.
    }
  };
}

/** Calls `listener` before each call of a module's function, in its plain and its `Sync` form. */
function beforeCalls(module: object, name: string, listener: (...args: unknown[]) => void): void {
  for (const key of [name, `${name}Sync`].filter((key) => key in module)) {
    // A proxy keeps the function's properties, which `util.promisify` needs.
    const proxy = new Proxy(Reflect.get(module, key), {
      apply(target, self, args) {
        listener(...args);
        return Reflect.apply(target, self, args);
      },
    });
    Reflect.set(module, key, proxy);
  }
}

function trackFileSystem(report: Report): void {
  for (const module of [fs, fs.promises]) {
    for (const [name, actions] of Object.entries(FS_ACTIONS)) {
      beforeCalls(module, name, (...args) => {
        for (const [index, action] of actions.entries()) report(action, args[index]);
      });
    }
    // Streams also open their files through this function.
    beforeCalls(module, "open", (file, flags) => {
      const { O_WRONLY, O_RDWR } = fs.constants;
      const mode = typeof flags === "string" ? flags : Number(flags) & (O_WRONLY | O_RDWR) ? "w" : "r";
      if (/[wa+]/.test(mode)) report("write", file);
      if (mode.includes("r")) report("read", file);
    });
  }
}

function trackPrograms(report: Report, append: Append): void {
  // The promise forms of these functions bypass the proxies, but they do publish to this channel.
  process.getBuiltinModule("node:diagnostics_channel").subscribe("child_process", () => append("spawn"));
  for (const name of ["spawn", "exec", "execFile", "fork"]) {
    beforeCalls(process.getBuiltinModule("node:child_process"), name, (...args) => {
      append("spawn");
      // A program probably reads the files that its command line names.
      for (const arg of args.flat()) if (typeof arg === "string" && fileVersion(arg)) report("read", arg);
    });
  }
}

/** Node before 22.15 has no `registerHooks`, but reads modules through the functions of `node:fs`. */
function trackModules(report: Report): void {
  (Module as { registerHooks?: RegisterHooks }).registerHooks?.({
    resolve(specifier, context, nextResolve) {
      try {
        const resolved = nextResolve(specifier, context);
        report("read", new URL(resolved.url));
        return resolved;
      } catch (error) {
        // The handler may carry on without the module, until its author creates it.
        if (specifier.startsWith(".") && context.parentURL?.startsWith("file:")) {
          const stem = specifier.replace(/\.js$/, "");
          for (const name of [specifier, `${stem}.js`, `${stem}.ts`])
            report("read", new URL(name, context.parentURL));
        }
        throw error;
      }
    },
  });
}
