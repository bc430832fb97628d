import { crashError, fileMessage, invalidReply, type Reply, ShimmyError } from "@shimmy/protocol";
import { SetupError } from "../process/locate.ts";
import { OutputLog } from "../process/output-log.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { within } from "../timer.ts";
import { type CallFiles, readResponse, writeRequest } from "./call-files.ts";
import { extend, progressVariable } from "./environment.ts";
import { PrivateFolder } from "./private-folder.ts";
import type { WorkerSetup } from "./setup.ts";
import { type Call, cannotStart, timedOut, type Worker, type WorkerFactory } from "./worker.ts";

export async function fileWorkers(options: WorkerSetup): Promise<WorkerFactory> {
  try {
    await new PrivateFolder("call").remove();
  } catch (error) {
    throw new SetupError(`the temporary directory cannot be used: ${(error as Error).message}`);
  }
  return {
    create: (number) => new FileWorker(number, options),
    limit: Number.POSITIVE_INFINITY,
    close: async () => PrivateFolder.removeParent(),
  };
}

/** A place in the pool that runs a fresh process for each call. */
class FileWorker implements Worker {
  readonly mayServeOthers = false;
  readonly #number: number;
  readonly #options: WorkerSetup;
  #stopping = false;
  #process: WorkerProcess | undefined;
  /** Resolves when nothing is left of the last call. */
  #tidied: Promise<unknown> = Promise.resolve();

  constructor(number: number, options: WorkerSetup) {
    this.#number = number;
    this.#options = options;
  }

  get usable(): boolean {
    return !this.#stopping;
  }

  async start(): Promise<void> {}

  /** A call that timed out is answered at once, but the next waits until its process is gone. */
  call(call: Call): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.#tidied = this.#tidied.then(() => this.#run(call, reject)).then(resolve, reject);
    });
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    void this.#process?.stop(this.#options.stopTimeout);
    await this.#tidied;
  }

  kill(): void {
    this.#stopping = true;
    this.#process?.kill();
  }

  async #run(call: Call, failEarly: (error: ShimmyError) => void): Promise<Reply> {
    const { sendTimeout, stopTimeout, maxReplyBytes, messageFormat, sandbox, log } = this.#options;
    const output = new OutputLog(log, this.#number);
    output.request = call.request;
    const outlet = this.#options.openOutlet?.();
    let folder: PrivateFolder | undefined;
    let files: CallFiles | undefined;
    try {
      if (call.request.progress) await outlet?.begin(call.request.progress);
      folder = new PrivateFolder("call", sandbox?.owner);
      files = await writeRequest(
        folder,
        fileMessage(messageFormat, call.method, call.payload),
        sandbox?.owner,
      );
      const variables = progressVariable(outlet);
      if (call.request.awsTraceId) variables._X_AMZN_TRACE_ID = call.request.awsTraceId;
      const process = await this.#spawn(files, folder, output, variables);
      const exit = await within(sendTimeout, process.exited, call.request.deadline);
      outlet?.end();
      if (!exit) {
        const error = timedOut(sendTimeout, call.request);
        output.reportFailure(error.message);
        failEarly(error);
        await process.stop(stopTimeout);
        throw error;
      }
      await process.gone;
      const failure = "exit_code" in exit && exit.exit_code === 0 ? undefined : exit;
      if (failure) output.reportFailure(crashError(failure).message);
      const bytes = await readResponse(files, maxReplyBytes);
      if (bytes.length === 0 && !failure)
        throw invalidReply("is empty: it wrote nothing to the response file");
      return { bytes, failure };
    } catch (error) {
      if (error instanceof ShimmyError) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      output.reportFailure(`the evaluation function cannot start: ${message}`);
      throw cannotStart(code ? `has no request file (${code})` : message);
    } finally {
      this.#process = undefined;
      outlet?.close();
      await folder
        ?.remove(files && [files.request, files.response])
        .catch((error: Error) => log.warn({}, `a temporary folder is left: ${error.message}`));
    }
  }

  async #spawn(
    { request, response }: CallFiles,
    folder: PrivateFolder,
    output: OutputLog,
    variables: Record<string, string>,
  ): Promise<WorkerProcess> {
    if (this.#stopping) throw cannotStart("was stopped");
    const env = { EVAL_IO: "FILE", EVAL_FILE_NAME_REQUEST: request, EVAL_FILE_NAME_RESPONSE: response };
    const program = extend(this.#options.program, { ...env, ...variables }, [request, response]);
    this.#process = await WorkerProcess.start(
      this.#options.sandbox?.confine(program, folder) ?? program,
      output,
      false,
    );
    this.#process.stdout.on("data", (chunk: Buffer) => output.write("stdout", chunk));
    return this.#process;
  }
}
