// Scenarios that imitate Google Cloud Run, which sets K_SERVICE and sends requests to the port in PORT.
import { expectEqual, expectEvalSucceeds, expectStartupFailure } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { allRequire, EXIT_INVALID_SETTING, type Scenario } from "./scenario.ts";

/**
 * Returns the environment of a Cloud Run service. The fixture's default HTTP_PORT would override PORT, so
 * HTTP_PORT is replaced with an empty value, which counts as unset.
 */
const cloudRunEnv = (port: number | string) => ({ K_SERVICE: "service", PORT: String(port), HTTP_PORT: "" });

/**
 * Starts the program with `env`. Checks that the program serves on the fixture's port, and that the
 * evaluation function's PORT variable is `expectedPort`, where undefined means unset.
 */
async function expectFunctionPort(
  fixture: Fixture,
  env: Record<string, string>,
  expectedPort?: string,
): Promise<void> {
  await fixture.start({ env });
  await expectEvalSucceeds(fixture);
  expectEqual("the function's PORT", (await fixture.monitor.waitForStartOfWorker(0)).env.PORT, expectedPort);
}

export const cloudRun: Scenario[] = allRequire("cloud-run", [
  {
    name: "the program listens on PORT, and the function does not inherit it",
    transports: ["stdio", "file"],
    run: (fixture) => expectFunctionPort(fixture, cloudRunEnv(fixture.client.port), undefined),
  },
  {
    name: "FUNCTION_ENV can give the function its own PORT",
    run: (fixture) =>
      expectFunctionPort(fixture, { ...cloudRunEnv(fixture.client.port), FUNCTION_ENV: "PORT=own" }, "own"),
  },
  {
    name: "HTTP_PORT overrides PORT",
    // The program listens on the fixture's default HTTP_PORT, so it passes PORT on to the function.
    run: (fixture) => expectFunctionPort(fixture, { K_SERVICE: "service", PORT: "unused" }, "unused"),
  },
  {
    name: "an invalid PORT stops start-up, and is named in the log",
    requires: ["start-checks"],
    // The program must exit with status 2, and its log must contain the invalid value.
    run: (fixture) => expectStartupFailure(fixture, cloudRunEnv("eighty"), EXIT_INVALID_SETTING, "eighty"),
  },
]);
