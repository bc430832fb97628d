import type { Command } from "../cli/command.ts";
import { checkCommand } from "./check.ts";
import { completionCommand } from "./completion.ts";
import { devCommand } from "./dev.ts";
import { helpCommand } from "./help.ts";
import { initCommand } from "./init.ts";
import { invokeCommand } from "./invoke.ts";
import { lambdaCommand } from "./lambda.ts";
import { markCommand } from "./mark.ts";
import { runCommand } from "./run.ts";
import { serveCommand } from "./serve.ts";
import { testCommand } from "./test.ts";

/** Every command, in the order in which the help lists them. The first is the default. */
export const COMMANDS: readonly Command[] = [
  runCommand,
  serveCommand,
  lambdaCommand,
  initCommand,
  invokeCommand,
  markCommand,
  checkCommand,
  devCommand,
  testCommand,
  completionCommand,
  helpCommand,
];
