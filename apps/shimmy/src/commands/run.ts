import { defineCommand } from "../cli/command.ts";
import { lambdaCommand } from "./lambda.ts";
import { serveCommand } from "./serve.ts";

export const runCommand = defineCommand({
  name: "run",
  summary: 'The default command. Runs "lambda" if AWS_LAMBDA_RUNTIME_API is set, or else "serve".',
  examples: [
    { description: "Use one command line both on Lambda and elsewhere", command: "shimmy -- python main.py" },
    {
      description: "Take the settings from the environment, as a container image does",
      command: "FUNCTION_COMMAND=python FUNCTION_ARGS=main.py shimmy",
    },
  ],
  settingsInHelp: ["command", "arg", "interface", "rpc-transport", "max-workers", "port", "log-format"],
  canRunOnLambda: true,
  writesLog: true,
  run: (context) => (process.env.AWS_LAMBDA_RUNTIME_API ? lambdaCommand : serveCommand).run(context),
});
