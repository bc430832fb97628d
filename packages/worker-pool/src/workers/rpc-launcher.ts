import type { ProgressEndpoint } from "@shimmy/protocol/internal";
import type { Link } from "@shimmy/transports";
import type { LimitMonitor } from "../limits/limit-monitor.ts";
import type { Child } from "../process/child.ts";
import type { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import type { Channel } from "./channel.ts";
import type { WorkerConfig } from "./config.ts";
import { extendProgram, progressVariable } from "./environment.ts";
import { startProcess } from "./start-process.ts";

export interface LaunchOptions {
  readonly config: WorkerConfig;
  /** Chooses how shimmy will reach the worker. On a socket transport, this also reserves an address. */
  readonly openChannel: () => Promise<Channel>;
  /** If false, the process gets no input, so reading its stdin gives end of file at once. */
  readonly keepsStdinOpen: boolean;
  /**
   * Asks the fork server for a new process with the extra environment variables `env`. The fork server is a
   * process that has already loaded the function. If the result is undefined, a process is spawned instead.
   */
  readonly fork?: (env: Record<string, string>) => Promise<Child | undefined>;
}

/** An RPC worker's process, which exists but may not be ready for calls yet. */
export interface LaunchedProcess {
  readonly process: WorkerProcess;
  /** The transport's connection to the process. */
  readonly link: Link;
  /** The fork server's handle for `process`. Undefined if the process was spawned instead of forked. */
  readonly fork: Child | undefined;
  /** Watches the process's resource usage. Undefined if no limit needs to be monitored. */
  readonly monitor: LimitMonitor | undefined;
}

/** Creates the process of one RPC worker, by forking or spawning it. */
export class RpcLauncher {
  /** Set before the process is created, so that the channel can be released even if the launch fails. */
  channel: Channel | undefined;
  launched: LaunchedProcess | undefined;
  readonly #options: LaunchOptions;
  readonly #output: WorkerOutput;
  #isCancelled = false;
  #stopWaitingForFork = () => {};

  constructor(options: LaunchOptions, output: WorkerOutput) {
    this.#options = options;
    this.#output = output;
  }

  /** On failure, rejects with a message that completes "the evaluation function cannot start: it …". */
  async launch(progressEndpoint: ProgressEndpoint | undefined): Promise<LaunchedProcess> {
    const { config, openChannel, keepsStdinOpen } = this.#options;
    const output = this.#output;
    const channel = await openChannel().catch((cause: Error) => {
      throw new Error(`has no address to listen on (${cause.message})`, { cause });
    });
    this.channel = channel;
    if (this.#isCancelled) throw new Error("was stopped");
    const env = { ...channel.env, ...progressVariable(progressEndpoint) };
    const fork = await this.#requestFork(env);
    const program = extendProgram(config.program, env);
    const inputModeIfOpen = config.runner?.usesExtraDescriptors ? "descriptor" : "stdin";
    const inputMode = keepsStdinOpen ? inputModeIfOpen : "none";
    const process = fork
      ? new WorkerProcess(fork, output)
      : await startProcess(config, { program, folder: channel.folder, output, inputMode });
    if (fork) config.limiter.checkFork(fork.pid, (message) => output.warn(message));
    const link = channel.createLink(process, (bytes) => output.write("stdout", bytes));
    this.launched = { process, link, fork, monitor: config.limiter.watch(process) };
    return this.launched;
  }

  /**
   * Makes `launch` reject, unless the process is already being spawned. `launch` stops waiting for the fork
   * server at once, because that server may need a long time to import the function.
   */
  cancel(): void {
    this.#isCancelled = true;
    this.#stopWaitingForFork();
  }

  #requestFork(env: Record<string, string>): Promise<Child | undefined> | undefined {
    const forking = this.#options.fork?.(env);
    if (!forking) return undefined;
    return new Promise((resolve, reject) => {
      this.#stopWaitingForFork = () => reject(new Error("was stopped"));
      forking.then((child) => {
        // A fork that arrives after the cancellation has no owner to stop it, so the fork is killed here.
        if (child && this.#isCancelled) void new WorkerProcess(child, this.#output).stop(0);
        else resolve(child);
      }, reject);
    });
  }
}
