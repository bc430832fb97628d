import { reportInitError } from "@shimmy/adapters";
import { SetupError } from "@shimmy/worker-pool";
import manifest from "../package.json" with { type: "json" };
import { lambda } from "./commands/lambda.ts";
import { withInitDefaults } from "./commands/lambda-init.ts";
import { serve } from "./commands/serve.ts";
import { handOverPid1 } from "./first-process.ts";
import { startLogging } from "./logging/logger.ts";
import { withReporting } from "./monitoring/reporting.ts";
import { readCommandLine } from "./settings/command-line.ts";
import { helpText } from "./settings/help.ts";
import { readSettings } from "./settings/settings.ts";
import { UsageError } from "./settings/usage-error.ts";

/** Where Lambda waits for its runtime, unless the command turns out to be another. */
let lambdaApi = process.env.AWS_LAMBDA_RUNTIME_API;

async function main(): Promise<number> {
  const commandLine = readCommandLine(process.argv.slice(2));
  const { action, flags } = commandLine;
  if (action === "help" || action === "version") {
    await print(process.stdout, action === "help" ? helpText() : `shimmy ${manifest.version}\n`);
    return 0;
  }
  if (action !== "run" && action !== "lambda") lambdaApi = undefined;
  if (action === "lambda" && !lambdaApi) {
    throw new UsageError(
      "AWS_LAMBDA_RUNTIME_API is not set; outside Lambda and its emulator, use shimmy serve",
    );
  }
  const settings = readSettings(flags, lambdaApi ? withInitDefaults(process.env) : process.env);
  if (action === "invoke") return (await import("./tools/invoke/invoke.ts")).invoke(commandLine, settings);
  if (action === "check") return (await import("./tools/check/check.ts")).check(commandLine, settings);
  if (action === "dev") {
    if (flags.has("host") && !["127.0.0.1", "localhost"].includes(settings.host)) {
      throw new UsageError(
        `--host is ${JSON.stringify(settings.host)}; expected 127.0.0.1: dev serves on loopback only`,
      );
    }
    const { log, flush } = startLogging(settings);
    return (await import("./tools/dev/dev.ts")).dev(settings, log).finally(flush);
  }
  const logging = await withReporting(startLogging(settings), settings);
  const { log, flush } = logging;
  process.once("uncaughtException", (err) => {
    log.error({ err }, "shimmy has crashed");
    void flush().finally(() => process.exit(1));
  });
  return (lambdaApi ? lambda(lambdaApi, settings, logging) : serve(settings, log)).finally(flush);
}

async function fail(error: unknown): Promise<number> {
  if (!(error instanceof UsageError || error instanceof SetupError)) throw error;
  const isSetting = error instanceof UsageError;
  await print(process.stderr, `shimmy: ${error.message}\n`);
  if (lambdaApi)
    await reportInitError(lambdaApi, isSetting ? "InvalidSetting" : "CannotStart", error.message);
  return isSetting ? 2 : 1;
}

function print(stream: NodeJS.WriteStream, text: string): Promise<unknown> {
  return new Promise((resolve) => stream.on("error", resolve).write(text, resolve));
}

handOverPid1();
void main().catch(fail).then(process.exit);
