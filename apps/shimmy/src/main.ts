// The entry point of the `shimmy` command. Modules that only some runs need are imported on demand, to keep
// start-up fast.
import { isSea } from "node:sea";
import { NODE_RUNNER_FLAG } from "@shimmy/runners";
import manifest from "../package.json" with { type: "json" };
import { bindArguments } from "./cli/bind-arguments.ts";
import { parseCommandLineLazily } from "./cli/command-line.ts";
import { printLine } from "./cli/print.ts";
import { formatStartError, guessInvocation, type Invocation } from "./cli/start-error.ts";
import { COMMANDS } from "./commands/index.ts";
import { execInitIfPid1 } from "./runtime/pid-1.ts";
import { UsageError } from "./usage-error.ts";

/** With this as its first argument, shimmy's own executable kills the workers of a shimmy that has died. */
const WATCHDOG_FLAG = "--internal-watchdog";

/** Runs the command line, and resolves to the exit status. */
async function main(args: readonly string[]): Promise<number> {
  // The script that `shimmy completion` prints passes this flag, followed by an unfinished command line.
  if (args[0] === "--get-yargs-completions") {
    const { printCompletions } = await import("./cli/completion.ts");
    await printCompletions(args.slice(1), COMMANDS);
    return 0;
  }

  // If the evaluation function is a JavaScript or TypeScript file, each worker process is a copy of shimmy
  // that is started with this flag. The copy imports the file and answers calls.
  if (args[0] === NODE_RUNNER_FLAG) {
    const { serveHandler } = await import("@shimmy/runners/node");
    await serveHandler(args.slice(args.indexOf("--") + 1));
    return 0;
  }

  if (args[0] === WATCHDOG_FLAG) {
    const { runWatchdog } = await import("@shimmy/worker-pool/internal");
    await runWatchdog(args[1]);
    return 0;
  }

  // On AWS Lambda, a failure to start is also reported to Lambda's Runtime API at this address. The address
  // is cleared for commands that never act as the Lambda runtime, such as `check`.
  let runtimeApiAddress = process.env.AWS_LAMBDA_RUNTIME_API;
  // The command and its flags decide whether an error is printed as plain text or as a JSON log line.
  let invocation: Invocation | undefined;
  try {
    const commandLine = await parseCommandLineLazily(args, COMMANDS);
    switch (commandLine.action) {
      case "version":
        await printLine(process.stdout, `shimmy ${manifest.version}`);
        return 0;
      case "help": {
        const { helpText } = await import("./cli/help.ts");
        await printLine(process.stdout, await helpText(commandLine.topic, COMMANDS));
        return 0;
      }
      case "run": {
        const { command, positionalArgs, flags } = commandLine;
        invocation = commandLine;
        if (!command.canRunOnLambda) runtimeApiAddress = undefined;
        const commandArgs = bindArguments(command, positionalArgs, flags);
        return await withWatchdog(() => command.run({ args: commandArgs, flags, commands: COMMANDS }));
      }
    }
  } catch (error) {
    return reportStartFailure(error, invocation ?? guessInvocation(args, COMMANDS), runtimeApiAddress);
  }
}

/** Runs a command, and ensures that any workers that it starts will end even if shimmy is killed. */
async function withWatchdog(run: () => Promise<number>): Promise<number> {
  const { watchdog } = await import("@shimmy/worker-pool/internal");
  const script = isSea() ? [] : [process.argv[1] as string];
  watchdog.enable([process.execPath, ...script, WATCHDOG_FLAG]);
  try {
    return await run();
  } finally {
    await watchdog.stop();
  }
}

/**
 * Prints a `UsageError` or a `SetupError` (such as a missing program or a port in use) as one line, and
 * resolves to the exit status. If `runtimeApiAddress` is set, the error is also reported to Lambda. Any other
 * kind of error is a bug, and is rethrown.
 */
async function reportStartFailure(
  error: unknown,
  invocation: Invocation,
  runtimeApiAddress: string | undefined,
): Promise<number> {
  const { SetupError } = await import("@shimmy/worker-pool");
  const isUsageError = error instanceof UsageError;
  if (!(isUsageError || error instanceof SetupError)) throw error;
  await printLine(process.stderr, await formatStartError(error.message, invocation, process.env));
  if (runtimeApiAddress) {
    const { reportInitError } = await import("@shimmy/adapters");
    await reportInitError(runtimeApiAddress, isUsageError ? "InvalidSetting" : "CannotStart", error.message);
  }
  return isUsageError ? 2 : 1;
}

execInitIfPid1();
void main(process.argv.slice(2)).then(process.exit);
