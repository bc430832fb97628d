// The program under test on Google Cloud Run, which sets K_SERVICE and sends requests to the port in PORT.
import { expectEqual, expectEvalSucceeds, expectStartupFailure } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { allRequire, type Scenario } from "./scenario.ts";

/** The fixture sets HTTP_PORT by default, and an empty value counts as unset. */
const cloudRunEnv = (port: number | string) => ({ K_SERVICE: "service", PORT: String(port), HTTP_PORT: "" });

/**
 * Checks that the program serves on the fixture's port, and that the function sees `expectedPort` in PORT.
 */
async function expectFunctionPort(
  fixture: Fixture,
  env: Record<string, string>,
  expectedPort?: string,
): Promise<void> {
  await fixture.start({ env });
  await expectEvalSucceeds(fixture);
  expectEqual("the function's PORT", (await fixture.monitor.waitForStart(0)).env.PORT, expectedPort);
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
    // The fixture's HTTP_PORT applies, so the program does not use PORT, and the function inherits it.
    run: (fixture) => expectFunctionPort(fixture, { K_SERVICE: "service", PORT: "unused" }, "unused"),
  },
  {
    name: "an invalid PORT stops start-up, and is named in the log",
    requires: ["start-checks"],
    run: (fixture) => expectStartupFailure(fixture, cloudRunEnv("eighty"), 2, "eighty"),
  },
]);
