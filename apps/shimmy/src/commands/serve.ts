import { defineCommand } from "../cli/command.ts";
import { readSettings } from "../settings/settings.ts";

export const serveCommand = defineCommand({
  name: "serve",
  summary: "Serve the evaluation function over HTTP.",
  examples: [
    { description: "Serve a Python function on port 8080", command: "shimmy serve -- python main.py" },
    {
      description: "Use up to four workers, and accept only local connections",
      command: "shimmy serve --max-workers 4 --host 127.0.0.1 -- node function.mjs",
    },
  ],
  settingsInHelp: [
    "host",
    "port",
    "auth-key",
    "max-workers",
    "worker-send-timeout",
    "rpc-transport",
    "interface",
  ],
  writesLog: true,
  async run({ flags }) {
    const settings = readSettings(flags);
    const { runHttpServer } = await import("../runtime/serve.ts");
    return runHttpServer(settings);
  },
});
