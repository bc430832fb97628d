// Confines each of the function's processes with bubblewrap, under the limits of prlimit.
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Logger } from "@shimmy/protocol";
import type { Program } from "../options.ts";
import { locate, SetupError } from "../process/locate.ts";
import type { Launch } from "../process/worker-process.ts";
import { PrivateFolder } from "../workers/private-folder.ts";
import { mountArguments, placesOf } from "./mounts.ts";
import { type Bind, NOBODY, type SandboxOptions } from "./options.ts";

/** No such program exists. A complaint about it shows that all before it has worked. */
const PROBE = "/.shimmy-probe";
const PROBE_MS = 10_000;
/** In the one folder that is there, and ours to add to, whatever is bound. */
const SETPRIV = "/dev/.setpriv";

export class Sandbox {
  readonly options: SandboxOptions;
  /** Who must own a worker's files, if not shimmy's own user. */
  readonly owner: number | undefined;
  readonly #log: Logger;
  /** Keeps the shared folder in place, so that it can be hidden. */
  readonly #keeper: PrivateFolder;
  readonly #bwrap = tool("bwrap", "bubblewrap");
  readonly #limits: string[];
  readonly #usesUserNamespace: boolean;
  readonly #setpriv: string | undefined;

  /** Rejects with a SetupError unless the program can be confined just as the options say. */
  static async create(options: SandboxOptions, program: Program, log: Logger): Promise<Sandbox> {
    if (process.platform !== "linux") throw refusal("it needs Linux");
    const keeper = keeperFolder();
    try {
      const sandbox = new Sandbox(options, log, keeper);
      sandbox.#probe(program);
      return sandbox;
    } catch (error) {
      await keeper.remove();
      PrivateFolder.removeParent();
      throw error;
    }
  }

  private constructor(options: SandboxOptions, log: Logger, keeper: PrivateFolder) {
    const isRoot = process.getuid?.() === 0;
    const { readOnly, writable, tmpfs, userNamespace, cpuSeconds, memoryBytes, maxDescriptors } = options;
    if (userNamespace === "disabled" && !isRoot)
      throw refusal("without a user namespace, shimmy must be root");
    this.options = {
      ...options,
      readOnly: readOnly.map(real),
      writable: writable.map(real),
      tmpfs: tmpfs.map((path) => resolve(path)),
    };
    this.owner = isRoot ? NOBODY : undefined;
    this.#log = log;
    this.#keeper = keeper;
    this.#usesUserNamespace = userNamespace === "enabled" || !isRoot;
    this.#setpriv = this.#usesUserNamespace ? undefined : tool("setpriv", "util-linux");
    const limits = [
      "--core=0",
      // SIGXCPU first, which names the cause. SIGKILL follows for a process that ignores it.
      ...(cpuSeconds > 0 ? [`--cpu=${cpuSeconds}:${cpuSeconds + 1}`] : []),
      ...(memoryBytes > 0 ? [`--as=${memoryBytes}`] : []),
      ...(maxDescriptors > 0 ? [`--nofile=${maxDescriptors}`] : []),
    ];
    this.#limits = [tool("prlimit", "util-linux"), ...limits, "--"];
  }

  /** The program, inside a sandbox that shows it one folder of its own beside what is bound. */
  confine(program: Program, own?: PrivateFolder): Launch {
    const readOnly = [
      ...this.options.readOnly,
      ...(this.#setpriv ? [{ source: this.#setpriv, target: SETPRIV }] : []),
    ];
    const [command = "", ...args] = [
      ...this.#limits,
      ...[this.#bwrap, "--die-with-parent", ...this.options.ownNamespaces.map((name) => `--unshare-${name}`)],
      ...(this.#usesUserNamespace ? ["--unshare-user", "--uid", `${NOBODY}`, "--gid", `${NOBODY}`] : []),
      ...mountArguments({ ...this.options, readOnly }, dirname(this.#keeper.path), own?.path),
      ...(program.cwd ? ["--chdir", resolve(program.cwd)] : []),
      "--",
      ...(this.#setpriv
        ? [SETPRIV, `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups", "--inh-caps=-all", "--"]
        : []),
      ...[program.command, ...program.args],
    ];
    if (this.options.verbose) this.#log.info({ command: [command, ...args] }, "starting a sandbox");
    // In a namespace that root had made, "nobody" would still be root to every file.
    const user = this.#usesUserNamespace ? this.owner : undefined;
    return { command, args, env: program.env, user, isWrapped: true };
  }

  async close(): Promise<void> {
    await this.#keeper.remove();
    PrivateFolder.removeParent();
  }

  #probe(program: Program): void {
    const { readOnly, writable } = this.options;
    if (placesOf(realpathSync(program.command), [...readOnly, ...writable]).length === 0) {
      throw refusal(
        `the command ${realpathSync(program.command)} is not bound; add its folder with --sandbox-ro-bind`,
      );
    }
    const { command, args, env, user } = this.confine({ ...program, command: PROBE, args: [] });
    const options = {
      env,
      uid: user,
      gid: user,
      encoding: "utf8",
      timeout: PROBE_MS,
      killSignal: "SIGKILL",
    } as const;
    const { stderr, error } = spawnSync(command, args, options);
    if (stderr?.includes(PROBE)) return;
    const said = stderr?.trim().replace(/\s+/g, " ") || error?.message || "bubblewrap said nothing";
    throw refusal(
      said.includes(SETPRIV) ? `programs need /usr, /lib and any /lib64 to be bound (${said})` : said,
    );
  }
}

export function refusal(reason: string): SetupError {
  return new SetupError(`the sandbox cannot be set up: ${reason}`);
}

function keeperFolder(): PrivateFolder {
  try {
    return new PrivateFolder("sandbox");
  } catch (error) {
    throw refusal(`the temporary directory cannot be used: ${(error as Error).message}`);
  }
}

function real({ source, target }: Bind): Bind {
  try {
    return { source: realpathSync(source), target: resolve(target) };
  } catch {
    throw refusal(`${JSON.stringify(source)} does not exist, so it cannot be bound`);
  }
}

/** On shimmy's own PATH: the function's is the function's to choose. */
function tool(command: string, debianPackage: string): string {
  try {
    return locate({ command, args: [], env: {} }).command;
  } catch {
    throw refusal(`${command} is not on PATH; install the package ${debianPackage}`);
  }
}
