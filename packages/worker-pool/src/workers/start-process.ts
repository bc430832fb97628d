import type { PrivateFolder } from "../process/private-folder.ts";
import type { Program } from "../process/program.ts";
import type { InputMode } from "../process/spawn.ts";
import type { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import type { WorkerConfig } from "./config.ts";

interface ProcessOptions {
  readonly program: Program;
  /** A folder that must be visible inside the process's sandbox. */
  readonly folder: PrivateFolder | undefined;
  readonly output: WorkerOutput;
  readonly inputMode: InputMode;
}

/** Spawns one of the function's processes, with the sandbox and the limits that are configured. */
export function startProcess(
  { sandbox, limiter }: WorkerConfig,
  { program, folder, output, inputMode }: ProcessOptions,
): Promise<WorkerProcess> {
  return WorkerProcess.start(limiter.wrap(sandbox?.confine(program, folder) ?? program), output, inputMode);
}
