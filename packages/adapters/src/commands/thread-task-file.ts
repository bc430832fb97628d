import { fileURLToPath } from "node:url";

/**
 * Tells the thread pool which module the validation thread runs. The path points to the compiled file, even
 * when tests run the TypeScript source. The single-file bundle has no such file, so the bundler replaces
 * `THREAD_CODE` with a value that contains the thread's code.
 */
export const THREAD_CODE = {
  filename: fileURLToPath(new URL("../../dist/commands/thread-task.js", import.meta.url)),
};
