import { ShimmyError } from "@shimmy/protocol";
import { encodeFileCall, invalidReplyError, type RawReply } from "@shimmy/protocol/internal";
import { type Call, startError, type Worker, type WorkerFactory } from "../pool/worker.ts";
import { PrivateFolder } from "../process/private-folder.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import type { WorkerProcess } from "../process/worker-process.ts";
import { SetupError } from "../setup-error.ts";
import { type CallFiles, readResponse, writeRequest } from "./call-files.ts";
import type { WorkerConfig } from "./config.ts";
import { extendProgram, progressVariable } from "./environment.ts";
import { startProcess } from "./start-process.ts";
import { superviseCall } from "./supervise-call.ts";

/** Creates workers that start a process for each call, and exchange the call and its reply through files. */
export async function fileWorkers(config: WorkerConfig): Promise<WorkerFactory> {
  try {
    // A trial folder reveals an unusable temporary directory at start-up, instead of at the first call.
    await new PrivateFolder("call").remove();
  } catch (error) {
    throw new SetupError(`the temporary directory cannot be used: ${(error as Error).message}`, {
      cause: error,
    });
  }
  return {
    create: (id) => new FileWorker(id, config),
    maxSupportedWorkers: Number.POSITIVE_INFINITY,
    close: async () => PrivateFolder.removeParent(),
  };
}

/** A slot in the pool that runs a new process for each call. */
class FileWorker implements Worker {
  readonly isUsed = false;
  readonly #id: number;
  readonly #config: WorkerConfig;
  #isStopping = false;
  #process: WorkerProcess | undefined;
  /** Resolves when the last call's process and files are gone. */
  #cleanedUp: Promise<unknown> = Promise.resolve();

  constructor(id: number, config: WorkerConfig) {
    this.#id = id;
    this.#config = config;
  }

  get usable(): boolean {
    return !this.#isStopping;
  }

  /** There is nothing to start, because each call spawns its own process. */
  async start(): Promise<void> {}

  /**
   * A call that times out or exceeds a resource limit is rejected immediately, but the next call waits until
   * the failed call's process has ended.
   */
  call(call: Call): Promise<RawReply> {
    return new Promise((resolve, reject) => {
      this.#cleanedUp = this.#cleanedUp.then(() => this.#run(call, reject)).then(resolve, reject);
    });
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    void this.#process?.stop(this.#config.stopTimeout);
    await this.#cleanedUp;
  }

  kill(): void {
    this.#isStopping = true;
    this.#process?.kill();
  }

  /** Runs one call and cleans up after it. `rejectEarly` fails the call without waiting for the clean-up. */
  async #run(call: Call, rejectEarly: (error: ShimmyError) => void): Promise<RawReply> {
    const { sendTimeout, stopTimeout, maxReplyBytes, messageFormat, sandbox, emit } = this.#config;
    const output = new WorkerOutput(emit, this.#id);
    output.request = call.request;
    const progressEndpoint = this.#config.openProgressEndpoint?.();
    let folder: PrivateFolder | undefined;
    let files: CallFiles | undefined;
    try {
      if (call.request.progress) await progressEndpoint?.begin(call.request.progress);
      folder = new PrivateFolder("call", sandbox?.owner);
      files = await writeRequest(
        folder,
        encodeFileCall(messageFormat, call.method, call.payload),
        sandbox?.owner,
      );
      const variables = progressVariable(progressEndpoint);
      // The AWS X-Ray SDK reads the current trace from this variable.
      if (call.request.awsTraceId) variables._X_AMZN_TRACE_ID = call.request.awsTraceId;
      const version = this.#config
        .readFunctionVersion?.()
        .then((read) => call.request.usage?.addVersion(read));
      const process = await this.#spawn(files, folder, output, variables);
      const monitor = this.#config.limiter.watch(process);
      monitor?.beginCall();
      const callFiles = files;
      return await superviseCall({
        request: call.request,
        timeoutMs: sendTimeout,
        monitor,
        outcome: process.exited,
        async toReply(exit) {
          progressEndpoint?.end();
          await Promise.all([process.treeExited, version]);
          const failure = "exit_code" in exit && exit.exit_code === 0 ? undefined : exit;
          const bytes = await readResponse(callFiles, maxReplyBytes);
          if (bytes.length > 0 || failure) return { bytes, failure };
          throw invalidReplyError("is empty: the function wrote nothing to the response file");
        },
        onFailure(error, cause) {
          output.reportFailure("call", error.message);
          if (monitor?.violation) emit({ type: "worker-replaced", cause: monitor.violation.restartCause });
          if (cause !== "crash") rejectEarly(error);
        },
      });
    } catch (error) {
      if (error instanceof ShimmyError) throw error;
      // Any other error is treated as a failure to start. An error with a `code` means that the request file
      // could not be written. `startProcess` throws errors without a `code`, and words them for `startError`.
      const { code, message } = error as NodeJS.ErrnoException;
      output.reportFailure("start", `the evaluation function cannot start: ${message}`);
      throw startError(code ? `has no request file (${code})` : message, { cause: error });
    } finally {
      progressEndpoint?.close();
      await this.#process?.stop(stopTimeout);
      this.#process = undefined;
      await folder
        ?.remove(files && [files.request, files.response])
        .catch((error: Error) =>
          emit({ type: "warning", message: `a temporary folder could not be removed: ${error.message}` }),
        );
    }
  }

  async #spawn(
    { request, response }: CallFiles,
    folder: PrivateFolder,
    output: WorkerOutput,
    variables: Record<string, string>,
  ): Promise<WorkerProcess> {
    if (this.#isStopping) throw startError("was stopped");
    const env = { EVAL_IO: "FILE", EVAL_FILE_NAME_REQUEST: request, EVAL_FILE_NAME_RESPONSE: response };
    const program = extendProgram(this.#config.program, { ...env, ...variables }, [request, response]);
    this.#process = await startProcess(this.#config, { program, folder, output, inputMode: "none" });
    // `stop` or `kill` may have been called while the process was starting.
    if (this.#isStopping) this.#process.kill();
    this.#process.stdout.on("data", (chunk: Buffer) => output.write("stdout", chunk));
    return this.#process;
  }
}
