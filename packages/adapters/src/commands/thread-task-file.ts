import { fileURLToPath } from "node:url";

/**
 * The path of the module that the worker thread runs. It points to the compiled file even when tests run the
 * source. The single-file bundle replaces this module, because it embeds the thread's code.
 */
export const THREAD_CODE = {
  filename: fileURLToPath(new URL("../../dist/commands/thread-task.js", import.meta.url)),
};
