import { SetupError } from "@shimmy/worker-pool";
import { expect, test } from "vitest";
import { withFlagsInWarnings, withSettingsAdvice } from "./advice.ts";

test.each([
  [
    "COMMAND_NOT_FOUND",
    "python -m main",
    "-c python -a -m -a main (or FUNCTION_COMMAND=python FUNCTION_ARGS=-m,main)",
  ],
  ["COMMAND_NOT_BOUND", "python", "--sandbox-ro-bind"],
])(
  "the error %s for the command %j gains advice, and keeps the original error as its cause",
  (code, command, advice) => {
    const cause = new SetupError("it failed", { code });
    expect(withSettingsAdvice(cause, { command })).toMatchObject({
      message: expect.stringContaining(advice),
      cause,
    });
  },
);

test("a warning with an `option` field gains the name of the flag that sets that option", () => {
  const messages = [];
  const log = withFlagsInWarnings({ warn: (_, message) => messages.push(message) });
  log.warn({ option: "allowedHosts" }, "refused");
  log.warn({}, "other");
  expect(messages).toEqual(["refused (see --progress-allowed-hosts)", "other"]);
});
