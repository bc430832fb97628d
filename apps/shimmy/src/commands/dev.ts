import { defineCommand } from "../cli/command.ts";
import { describeInvalidValue } from "../settings/parse-option.ts";
import { readSettings } from "../settings/settings.ts";
import { UsageError } from "../usage-error.ts";

export const devCommand = defineCommand({
  name: "dev",
  summary: "Serve a web page for trying out the function, and reload the function on edits.",
  examples: [
    { description: "Try the function in this folder, at http://127.0.0.1:8080", command: "shimmy dev" },
    { description: "Try another file, on another port", command: "shimmy dev grade.py --port 8081" },
    { description: "Try a function that has its own command line", command: "shimmy dev -- python main.py" },
  ],
  writesLog: true,
  settingsInHelp: ["port"],
  async run({ flags }) {
    const settings = readSettings(flags);
    // `dev` always listens on 127.0.0.1, so --host may not name any other address. The HTTP_HOST variable is
    // ignored rather than rejected, because a container image may set it for `serve`.
    if (flags.has("host") && !["127.0.0.1", "localhost"].includes(settings.host)) {
      throw new UsageError(
        describeInvalidValue("--host", settings.host, "127.0.0.1, because dev serves on loopback only"),
      );
    }
    const { runDevServer } = await import("../tools/dev/dev.ts");
    return runDevServer(settings, () => readSettings(flags)["params-schema"]);
  },
});
