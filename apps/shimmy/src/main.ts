import { SetupError } from "@shimmy/worker-pool";
import manifest from "../package.json" with { type: "json" };
import { serve } from "./commands/serve.ts";
import { startLogging } from "./logging/logger.ts";
import { readCommandLine } from "./settings/command-line.ts";
import { helpText } from "./settings/help.ts";
import { readSettings } from "./settings/settings.ts";
import { UsageError } from "./settings/usage-error.ts";

async function main(): Promise<number> {
  const { action, flags } = readCommandLine(process.argv.slice(2));
  if (action === "help" || action === "version") {
    await print(process.stdout, action === "help" ? helpText() : `shimmy ${manifest.version}\n`);
    return 0;
  }
  const settings = readSettings(flags, process.env);
  if (action === "run" && process.env.AWS_LAMBDA_RUNTIME_API) {
    throw new SetupError(
      "AWS_LAMBDA_RUNTIME_API is set, but this version has no Lambda runtime; use shimmy serve",
    );
  }
  const { log, flush } = startLogging(settings);
  return serve(settings, log).finally(flush);
}

async function fail(error: unknown): Promise<number> {
  if (!(error instanceof UsageError || error instanceof SetupError)) throw error;
  await print(process.stderr, `shimmy: ${error.message}\n`);
  return error instanceof UsageError ? 2 : 1;
}

function print(stream: NodeJS.WriteStream, text: string): Promise<unknown> {
  return new Promise((resolve) => stream.on("error", resolve).write(text, resolve));
}

void main().catch(fail).then(process.exit);
