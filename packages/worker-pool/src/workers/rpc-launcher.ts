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
  /** Chooses how shimmy will reach the worker, which for a socket includes reserving an address. */
  readonly openChannel: () => Promise<Channel>;
  /** If false, the process gets no input, so reading its stdin gives end of file at once. */
  readonly keepsStdinOpen: boolean;
  /**
   * Asks the fork server, a process that has already loaded the function, for a fork with these variables. If the
   * result is undefined, a process is spawned instead.
   */
  readonly fork?: (env: Record<string, string>) => Promise<Child | undefined>;
}

/** An RPC worker's process, which exists but may not be ready for calls yet. */
export interface LaunchedProcess {
  readonly process: WorkerProcess;
  /** The transport's connection to the process. */
  readonly link: Link;
  /** The same process as the fork server returned it. Undefined if it was spawned instead of forked. */
  readonly fork: Child | undefined;
  /** Undefined if no limit needs to be monitored. */
  readonly monitor: LimitMonitor | undefined;
}

/** Creates the process of one RPC worker, by forking or spawning it. */
export class RpcLauncher {
  /** The channel is opened first, so it may need to be released even if the launch fails. */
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

  /** Rejects with a message that completes "the function cannot start: it …". */
  async launch(progressEndpoint: ProgressEndpoint | undefined): Promise<LaunchedProcess> {
    const { config, openChannel, keepsStdinOpen } = this.#options;
    const output = this.#output;
    const channel = await openChannel().catch((cause: Error) => {
      throw new Error(`has no address to listen on (${cause.message})`, { cause });
    });
    this.channel = channel;
    if (this.#isCancelled) throw new Error("was stopped");
    const env = { ...channel.env, ...progressVariable(progressEndpoint) };
    const fork = await this.#fork(env);
    const program = extendProgram(config.program, env);
    const openInputMode = config.runner?.usesExtraDescriptors ? "descriptor" : "stdin";
    const inputMode = keepsStdinOpen ? openInputMode : "none";
    const process = fork
      ? new WorkerProcess(fork, output)
      : await startProcess(config, { program, folder: channel.folder, output, inputMode });
    const link = channel.createLink(process, (bytes) => output.write("stdout", bytes));
    this.launched = { process, link, fork, monitor: config.limiter.watch(process) };
    return this.launched;
  }

  /**
   * Makes `launch` reject, unless it is already spawning the process. It does not wait for the fork server,
   * which may be busy importing the function for a long time.
   */
  cancel(): void {
    this.#isCancelled = true;
    this.#stopWaitingForFork();
  }

  #fork(env: Record<string, string>): Promise<Child | undefined> | undefined {
    const forking = this.#options.fork?.(env);
    if (!forking) return undefined;
    return new Promise((resolve, reject) => {
      this.#stopWaitingForFork = () => reject(new Error("was stopped"));
      forking.then((child) => {
        // No worker will stop a fork that arrives after the cancellation, so the fork is killed here.
        if (child && this.#isCancelled) void new WorkerProcess(child, this.#output).stop(0);
        else resolve(child);
      }, reject);
    });
  }
}
