// A case that crashes is skipped, so a worker that exits because of an earlier call could change a mark. The
// program under test must repeat such a case on a new worker.
import { expectEqual, expectError, expectEvalSucceeds, expectResult } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { allRequire, fixedPool, type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const MATCHING_CASE = { answer: "given", feedback: "from the case", mark: 1 };
const CORRECT_BY_CASE = { is_correct: true, warnings: undefined };

/** Leaves each of two workers ready to exit during `MATCHING_CASE`. */
async function prepareBothWorkersToExit({ client, monitor }: Fixture): Promise<void> {
  await monitor.waitForListeningCount(2);
  const params = { hold: true, exitsLaterOnAnswer: "given" };
  const requests = [await client.submit("first", params), await client.submit("second", params)];
  const calls = [await monitor.waitForCall("first"), await monitor.waitForCall("second")];
  for (const { worker } of calls) worker.release();
  for (const { httpResponse } of requests) expectResult(await httpResponse);
}

/** Sends a request whose first case fails with `fault`, and expects that case to be tried `attempts` times. */
async function expectAttempts(fixture: Fixture, fault: string, attempts: number): Promise<void> {
  const cases = [{ ...MATCHING_CASE, answer: fault, params: { fault } }, MATCHING_CASE];
  const result = expectResult(await fixture.client.evaluate("given", "right", { cases }), {
    matched_case: 1,
  });
  expectEqual("the number of warnings", (result.warnings as unknown[]).length, 1);
  await fixture.waiter.until("the last case", () =>
    fixture.monitor.calls.some(({ answer }) => answer === "given"),
  );
  const calls = fixture.monitor.calls.filter(({ answer }) => answer === fault);
  expectEqual("the number of attempts", calls.length, attempts);
}

export const caseRetry: Scenario[] = allRequire("case-retry", [
  {
    name: "a case is repeated on a new worker if an earlier request makes the worker exit",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      await expectEvalSucceeds(fixture, { exitsLaterOnAnswer: "given" });
      const httpResponse = await fixture.client.evaluate("given", "right", { cases: [MATCHING_CASE] });
      expectResult(httpResponse, CORRECT_BY_CASE);
    },
  },
  ...[1, 2].map(
    (concurrency): Scenario => ({
      name: `a repeated case avoids the other workers that have served a call, with CASES_CONCURRENCY=${concurrency}`,
      requires: ["pool-settings", "cases-concurrency"],
      async run(fixture) {
        await fixture.start({ env: { ...fixedPool(2), CASES_CONCURRENCY: String(concurrency) } });
        await prepareBothWorkersToExit(fixture);
        // With a concurrency of 2, the second case runs on a spare worker.
        const cases = [{ answer: "other", feedback: "" }, MATCHING_CASE];
        expectResult(await fixture.client.evaluate("given", "right", { cases }), CORRECT_BY_CASE);
      },
    }),
  ),
  {
    name: "the request fails if no new worker can be started to repeat a case",
    requires: ["pool-settings"],
    async run(fixture) {
      const behaviour = (workerIndex: number) => (workerIndex < 2 ? {} : { exitStatusAtStart: 1 });
      await fixture.start({ env: fixedPool(2), behaviour });
      await prepareBothWorkersToExit(fixture);
      const httpResponse = await fixture.client.evaluate("given", "right", { cases: [MATCHING_CASE] });
      expectError(fixture, httpResponse, "UNAVAILABLE");
    },
  },
  ...(
    [
      ["also crashes the new worker is skipped", "stdio", "exit", 2],
      ["times out is not repeated", "stdio", "hang", 1],
      ["crashes on the file interface is not repeated", "file", "exit", 1],
    ] as const
  ).map(
    ([description, transport, fault, attempts]): Scenario => ({
      name: `a case that ${description}`,
      transports: [transport],
      async run(fixture) {
        await fixture.start({ env: SHORT_SEND_TIMEOUT });
        await expectAttempts(fixture, fault, attempts);
      },
    }),
  ),
]);
