import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

/**
 * The settings that say what to run as the evaluation function: a handler or a command. A handler is a source
 * file or Python module that shimmy imports and calls. A command is a program that reads shimmy's calls
 * itself. If both are set, the command is the interpreter that runs the handler.
 */
export const FUNCTION_SETTINGS = {
  handler: {
    envVar: "FUNCTION_HANDLER",
    type: types.text("FILE"),
    defaultDescription: "evaluation.py or a similar file, if there is no --command",
    description:
      "A Python, TypeScript or JavaScript file, or a Python module, that defines the evaluation function for shimmy to import and call. Add :name to choose the function, as in grade.py:mark.",
  },
  "handler-fork": {
    envVar: "FUNCTION_HANDLER_FORK",
    type: types.choice(["auto", "on", "off"]),
    default: "auto",
    description:
      "Whether a Python handler's workers are forks of one process that has already imported the handler. With auto, shimmy forks on Linux, unless the import or the warm-up has left something that workers must not share, such as a temporary folder, a connection or a thread.",
  },
  command: {
    envVar: "FUNCTION_COMMAND",
    short: "c",
    type: types.text("PROGRAM"),
    description: "The function's program, or a handler's interpreter. No shell is used.",
  },
  arg: {
    envVar: "FUNCTION_ARGS",
    short: "a",
    type: types.argumentList,
    description: "An argument for the function's program. Repeat the flag for more.",
  },
  cwd: {
    envVar: "FUNCTION_WORKING_DIR",
    short: "d",
    type: types.text("DIR"),
    defaultDescription: "the current directory",
    description: "The function's working directory.",
  },
  env: {
    envVar: "FUNCTION_ENV",
    short: "e",
    type: types.envAssignments,
    description: "An extra environment variable for the function. Repeat the flag for more.",
  },
  interface: {
    envVar: "FUNCTION_INTERFACE",
    short: "i",
    type: types.choice(["rpc", "file"]),
    default: "rpc",
    description:
      "With rpc, long-lived processes are called over JSON-RPC. With file, each call starts a process that reads a request file and writes a result file.",
  },
  "message-format": {
    envVar: "FUNCTION_MESSAGE_FORMAT",
    type: types.choice(["nested", "flat"]),
    default: "nested",
    description:
      "The layout of the messages to the function. With nested, response and answer are inside params. With flat, they are at the top level, as in early versions of the Go shim, which shimmy replaces. The flat layout works only with the file interface or the stdio transport.",
  },
  warmup: {
    envVar: "FUNCTION_WARMUP",
    type: types.text("FILE"),
    description:
      "A file of requests that each new RPC worker runs before it takes real requests. The file holds one request as JSON, or several as JSON Lines.",
  },
  "params-schema": {
    envVar: "FUNCTION_PARAMS_SCHEMA",
    type: types.text("FILE"),
    defaultDescription: "params.schema.json beside a handler, or in --cwd",
    description: "A JSON Schema file that validates each request's params and fills in their defaults.",
  },
  "function-version": {
    envVar: "FUNCTION_VERSION",
    type: types.text("TEXT"),
    defaultDescription: "a hash of the function's source files",
    description: "The version of the function to show in logs, metrics and records.",
  },
  "allow-null-answer": {
    envVar: "FUNCTION_ALLOW_NULL_ANSWER",
    type: types.boolean,
    default: "off",
    description:
      "Accept an evaluation whose answer is missing or null, and call the function with the answer null (None in Python).",
  },
} satisfies Record<string, Setting>;
