import { defineCommand } from "../cli/command.ts";
import { withLambdaDefaults } from "../runtime/lambda-init.ts";
import { readSettings } from "../settings/settings.ts";
import { UsageError } from "../usage-error.ts";

export const lambdaCommand = defineCommand({
  name: "lambda",
  summary: "Run as the function's runtime on AWS Lambda, or under its emulator.",
  examples: [
    { description: "As the command of a Lambda container image", command: "shimmy lambda -- python main.py" },
    {
      description: "Locally, under the Runtime Interface Emulator",
      command: "aws-lambda-rie shimmy lambda -- python main.py",
    },
  ],
  settingsInHelp: ["command", "arg", "auth-key", "worker-start-timeout", "worker-send-timeout", "log-format"],
  canRunOnLambda: true,
  writesLog: true,
  async run({ flags }) {
    const runtimeApiAddress = process.env.AWS_LAMBDA_RUNTIME_API;
    if (!runtimeApiAddress) {
      throw new UsageError(
        "AWS_LAMBDA_RUNTIME_API is not set; outside Lambda and its emulator, use shimmy serve",
      );
    }
    const settings = readSettings(flags, withLambdaDefaults(process.env));
    const { runLambdaRuntime } = await import("../runtime/lambda.ts");
    return runLambdaRuntime(runtimeApiAddress, settings);
  },
});
