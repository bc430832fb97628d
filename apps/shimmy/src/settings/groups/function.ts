import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

export const FUNCTION_SETTINGS = {
  command: {
    envVar: "FUNCTION_COMMAND",
    short: "c",
    type: types.text("PROGRAM"),
    defaultDescription: "none (required)",
    description: "The program that runs the evaluation function. It is started without a shell.",
  },
  arg: {
    envVar: "FUNCTION_ARGS",
    short: "a",
    type: types.argumentList,
    description: "An argument for the program. Repeat the flag for more.",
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
      "The layout of the messages. Use flat for functions written for the earlier protocol; it works only with files and stdio.",
  },
  "params-schema": {
    envVar: "FUNCTION_PARAMS_SCHEMA",
    type: types.text("FILE"),
    description: "A JSON Schema file that validates each request's params and fills in their defaults.",
  },
} satisfies Record<string, Setting>;
