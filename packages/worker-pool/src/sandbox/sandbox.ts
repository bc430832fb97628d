// Runs each of the function's processes through two Linux commands. bubblewrap (`bwrap`) isolates the process
// with namespaces and bind mounts, and `prlimit` sets its resource limits. The limit on CPU time is enforced
// in ../limits instead.
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { PoolListener } from "../events.ts";
import { locate } from "../process/locate.ts";
import { PrivateFolder } from "../process/private-folder.ts";
import type { Program } from "../process/program.ts";
import type { Launch } from "../process/worker-process.ts";
import { SetupError } from "../setup-error.ts";
import { mountArguments, sandboxPathsOf } from "./mounts.ts";
import { type Bind, NOBODY, type SandboxOptions } from "./options.ts";

/**
 * At start-up, `#probe` tries to run this nonexistent command in the sandbox. Running the command is the last
 * step of starting a sandbox, so an error that names the command proves that all the earlier steps worked.
 */
const PROBE_COMMAND = "/.shimmy-probe";
const PROBE_TIMEOUT_MS = 10_000;
/**
 * Without a user namespace, the `setpriv` command switches the function to an unprivileged user. The command
 * is mounted at this path inside the sandbox. The path is in /dev because every sandbox gets a new /dev, in
 * which bubblewrap can create a mount point. Other folders may be missing or read-only.
 */
const SETPRIV_IN_SANDBOX = "/dev/.setpriv";

export class Sandbox {
  readonly options: SandboxOptions;
  /** The id of the user who must own a worker's files. It is undefined if shimmy's own user owns them. */
  readonly owner: number | undefined;
  readonly #emit: PoolListener;
  /**
   * An empty folder next to the workers' private folders. The sandbox hides their parent folder with a mount,
   * so the parent must exist. The placeholder stops the parent from being removed when it would be empty.
   */
  readonly #placeholder: PrivateFolder;
  readonly #bwrap = findTool("bwrap", "bubblewrap");
  readonly #prlimitCommand: string[];
  readonly #usesUserNamespace: boolean;
  readonly #setprivOnHost: string | undefined;

  /** Rejects with a SetupError if the program cannot be confined exactly as the options say. */
  static async create(options: SandboxOptions, program: Program, emit: PoolListener): Promise<Sandbox> {
    if (process.platform !== "linux") throw sandboxError("it needs Linux");
    const placeholder = createPlaceholder();
    try {
      const sandbox = new Sandbox(options, emit, placeholder);
      sandbox.#probe(program);
      return sandbox;
    } catch (error) {
      await placeholder.remove();
      PrivateFolder.removeParent();
      throw error;
    }
  }

  private constructor(options: SandboxOptions, emit: PoolListener, placeholder: PrivateFolder) {
    const isRoot = process.getuid?.() === 0;
    const { readOnly, writable, tmpfs, userNamespace, memoryBytes, maxDescriptors } = options;
    if (userNamespace === "disabled" && !isRoot)
      throw sandboxError("without a user namespace, shimmy must be root");
    this.options = {
      ...options,
      readOnly: readOnly.map(resolveBind),
      writable: writable.map(resolveBind),
      tmpfs: tmpfs.map((path) => resolve(path)),
    };
    this.owner = isRoot ? NOBODY : undefined;
    this.#emit = emit;
    this.#placeholder = placeholder;
    this.#usesUserNamespace = userNamespace === "enabled" || !isRoot;
    this.#setprivOnHost = this.#usesUserNamespace ? undefined : findTool("setpriv", "util-linux");
    const limits = [
      "--core=0",
      ...(memoryBytes > 0 ? [`--as=${memoryBytes}`] : []),
      ...(maxDescriptors > 0 ? [`--nofile=${maxDescriptors}`] : []),
    ];
    this.#prlimitCommand = [findTool("prlimit", "util-linux"), ...limits, "--"];
  }

  /**
   * Wraps the program in the sandbox's command line. `privateFolder` is mounted in this program's sandbox,
   * and is hidden from the other workers.
   */
  confine(program: Program, privateFolder?: PrivateFolder): Launch {
    const readOnly = [
      ...this.options.readOnly,
      ...(this.#setprivOnHost ? [{ source: this.#setprivOnHost, target: SETPRIV_IN_SANDBOX }] : []),
    ];
    const [command = "", ...args] = [
      ...this.#prlimitCommand,
      ...[this.#bwrap, "--die-with-parent", ...this.options.ownNamespaces.map((name) => `--unshare-${name}`)],
      ...(this.#usesUserNamespace ? ["--unshare-user", "--uid", `${NOBODY}`, "--gid", `${NOBODY}`] : []),
      ...mountArguments({ ...this.options, readOnly }, dirname(this.#placeholder.path), privateFolder?.path),
      ...(program.cwd ? ["--chdir", resolve(program.cwd)] : []),
      "--",
      ...(this.#setprivOnHost
        ? [
            SETPRIV_IN_SANDBOX,
            `--reuid=${NOBODY}`,
            `--regid=${NOBODY}`,
            "--clear-groups",
            "--inh-caps=-all",
            "--",
          ]
        : []),
      ...[program.command, ...program.args],
    ];
    if (this.options.verbose) this.#emit({ type: "sandbox-starting", command: [command, ...args] });
    // If root created the user namespace, "nobody" inside it would still have root's access to files. When
    // shimmy is root, bubblewrap is therefore started as `owner`.
    const user = this.#usesUserNamespace ? this.owner : undefined;
    return { command, args, env: program.env, user, isSandboxed: true };
  }

  async close(): Promise<void> {
    await this.#placeholder.remove();
    PrivateFolder.removeParent();
  }

  /** Throws a SetupError unless the command is visible in the sandbox and a trial sandbox can be created. */
  #probe(program: Program): void {
    const { readOnly, writable } = this.options;
    if (sandboxPathsOf(realpathSync(program.command), [...readOnly, ...writable]).length === 0) {
      throw sandboxError(`the command ${realpathSync(program.command)} is not bound`, {
        code: "COMMAND_NOT_BOUND",
      });
    }
    const { command, args, env, user } = this.confine({ ...program, command: PROBE_COMMAND, args: [] });
    const options = {
      env,
      uid: user,
      gid: user,
      encoding: "utf8",
      timeout: PROBE_TIMEOUT_MS,
      killSignal: "SIGKILL",
    } as const;
    const { stderr, error } = spawnSync(command, args, options);
    if (stderr?.includes(PROBE_COMMAND)) return;
    const detail = stderr?.trim().replace(/\s+/g, " ") || error?.message || "bubblewrap printed no error";
    // An error that names `setpriv` usually means that its shared libraries are missing from the sandbox.
    throw sandboxError(
      detail.includes(SETPRIV_IN_SANDBOX)
        ? `programs need /usr, /lib and any /lib64 to be bound (${detail})`
        : detail,
    );
  }
}

export function sandboxError(
  reason: string,
  options?: ConstructorParameters<typeof SetupError>[1],
): SetupError {
  return new SetupError(`the sandbox cannot be set up: ${reason}`, options);
}

function createPlaceholder(): PrivateFolder {
  try {
    return new PrivateFolder("sandbox");
  } catch (error) {
    throw sandboxError(`the temporary directory cannot be used: ${(error as Error).message}`, {
      cause: error,
    });
  }
}

function resolveBind({ source, target }: Bind): Bind {
  try {
    return { source: realpathSync(source), target: resolve(target) };
  } catch (cause) {
    throw sandboxError(`${JSON.stringify(source)} does not exist, so it cannot be bound`, { cause });
  }
}

/**
 * Returns the full path of a command. Only shimmy's own PATH is searched, so that the function's PATH cannot
 * replace the tools that confine the function.
 */
function findTool(command: string, debianPackage: string): string {
  try {
    return locate({ command, args: [], env: {} }).command;
  } catch (cause) {
    throw sandboxError(`${command} is not on PATH; install the package ${debianPackage}`, { cause });
  }
}
