import { fileURLToPath } from "node:url";

/** Always the built file, also when this one runs from source. The bundle has no files, and replaces this. */
export const TASK_FILE = fileURLToPath(new URL("../../dist/commands/thread-task.js", import.meta.url));
