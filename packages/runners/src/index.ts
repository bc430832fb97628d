export { type FileRecord, fileTrackingVariables, fileVersion } from "./file-tracking.ts";
export {
  DEFAULT_HANDLER_FILES,
  discoverHandler,
  type Handler,
  HandlerError,
  isSourceFile,
  resolveHandler,
} from "./handler.ts";
export {
  argumentsForHandler,
  NODE_RUNNER_FLAG,
  nodeRunner,
  pythonRunner,
  type RunnerCommand,
} from "./launch.ts";
export { findPython } from "./python/interpreter.ts";
