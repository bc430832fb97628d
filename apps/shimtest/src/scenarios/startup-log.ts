// What the program under test logs when it starts, or fails to start.

import { expectEqual, expectStartupFailure, expectThat } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { parseJsonLog } from "../harness/json-log.ts";
import type { Program } from "../harness/program.ts";
import { allRequire, EXIT_INVALID_SETTING, EXIT_START_FAILURE, type Scenario } from "./scenario.ts";

const SECRET = "keep-this-secret";
/** Puts the secret in the program's API key, and in the evaluation function's environment and arguments. */
const LAUNCH_OPTIONS = {
  env: { FUNCTION_MAX_PROCS: "3", AUTH_KEY: SECRET, FUNCTION_ENV: `TOKEN=${SECRET}` },
  args: [`--token=${SECRET}`, "-p", SECRET],
};

/** Stops the program. Its first log line must match `LAUNCH_OPTIONS`, and no line may contain the secret. */
async function stopAndCheckLog(program: Program): Promise<void> {
  await program.stop();
  const [{ version, function_command: command, max_workers: maxWorkers }] = parseJsonLog(program.log);
  expectThat(/^\d+\.\d+/.test(version), `expected a version in the first line, got ${version}`);
  // main.js is the script of the suite's test function.
  expectThat(
    command?.includes("main.js"),
    `expected the function's script in the first line, got ${command}`,
  );
  expectEqual("max_workers", maxWorkers, 3);
  expectThat(!program.log.includes(SECRET), "the log contains a secret");
}

export const startupLog: Scenario[] = allRequire("startup-log", [
  {
    name: "the first log line gives the version, the function and the worker count, but no secret",
    run: async (fixture) => stopAndCheckLog(await fixture.start(LAUNCH_OPTIONS)),
  },
  {
    name: "on Lambda the first log line gives the version, the function and the worker count",
    requires: ["lambda"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, LAUNCH_OPTIONS);
      // The program has finished starting once it asks the Lambda Runtime API for an event.
      await api.waitForPolls();
      await stopAndCheckLog(program);
    },
  },
  {
    name: "a start-up error is logged as JSON when the log format is JSON",
    requires: ["start-checks"],
    async run(fixture) {
      for (const [env, status, text] of [
        [{ FUNCTION_WORKER_SEND_TIMEOUT: "soon" }, EXIT_INVALID_SETTING, "soon"],
        [{ FUNCTION_COMMAND: "no-such-program" }, EXIT_START_FAILURE, "no-such-program"],
      ] as const) {
        await expectStartupFailure(fixture, env, status, text);
        const { level, msg } = parseJsonLog(fixture.log).at(-1);
        expectThat(
          level === "error" && msg.includes(text),
          `expected an error about ${text}, got ${level}: ${msg}`,
        );
      }
    },
  },
]);
