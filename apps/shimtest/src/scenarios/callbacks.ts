// Scenarios for callbacks. A callback is a POST from the program under test to a request's `callbackUrl`, and
// reports one step of that request's progress. Every URL here points to a server that the scenario starts, or
// to an unused loopback port.
//
// On Lambda, the program "polls" when it asks for its next invocation event. Lambda may then freeze the
// instance, so callbacks must finish first.
//
// Options such as `progress` and `hold` control the test function; see test-function/behaviour.ts.

import { startCallbackReceiver } from "../harness/callback-receiver.ts";
import { openStream, STREAM_HEADERS, stagesOf } from "../harness/event-stream.ts";
import { expectCleanExit, expectEqual, expectEvalSucceeds } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import type { Fixture } from "../harness/fixture.ts";
import { freePort, LOOPBACK } from "../harness/ports.ts";
import {
  chatRequest,
  evaluateRequest,
  expectFeedback,
  expectJsonBody,
  postEvaluate,
} from "./mued-messages.ts";
import { allRequire } from "./scenario.ts";

/** If the function reports no progress, an evaluation has three steps: preparing, starting and completed. */
const STEP_INDEXES = [0, 1, 2];
/**
 * Allows callbacks to private addresses such as loopback, which the program refuses by default. The long
 * timeout keeps a callback pending until the receiver replies.
 */
const ALLOW_LOOPBACK = { PROGRESS_ALLOW_PRIVATE_NETWORKS: "true", PROGRESS_CALLBACK_TIMEOUT: "1h" };

/** Sends a correct response with the given `callbackUrl`, and checks that the response gets full marks. */
async function expectCorrectMark(fixture: Fixture, callbackUrl: string): Promise<void> {
  const httpResponse = await postEvaluate(fixture, { ...evaluateRequest(1), callbackUrl });
  expectFeedback(expectJsonBody(httpResponse), { awardedPoints: 1 });
}

export const callbacks = allRequire("progress", [
  {
    name: "each step is posted to callbackUrl in order, and the HTTP response still has the feedback",
    async run(fixture) {
      await fixture.start({ env: ALLOW_LOOPBACK });
      const { url, posts, steps } = await startCallbackReceiver(fixture);
      // The function's message becomes the `evaluating` step. The "é" takes two bytes, so a Content-Length
      // that counted characters would truncate the step.
      const body = { ...evaluateRequest(1, 1, { progress: ["é"] }), callbackUrl: url };
      const feedback = expectJsonBody(
        await fixture.client.post(body, { path: "/evaluate", headers: { "x-request-id": "my-request-id" } }),
      );
      expectEqual("the stages", stagesOf(await steps()), [
        "preparing",
        "starting",
        "evaluating",
        "completed",
      ]);
      expectEqual("the last step's data", posts.at(-1)?.step.data, { feedback });
      for (const { step, headers } of posts) {
        expectEqual(
          "a step's correlationId and command, and whether it has a Content-Length",
          [step.correlationId, step.command, "content-length" in headers],
          ["my-request-id", "eval", true],
        );
      }
    },
  },
  {
    name: "a chat's last callback contains the chat's output, or its error",
    requires: ["chat"],
    async run(fixture) {
      await fixture.start({ env: ALLOW_LOOPBACK });
      const lastStep = async (context: object) => {
        const { url, steps } = await startCallbackReceiver(fixture);
        await fixture.client.post({ ...chatRequest("hi", context), callbackUrl: url }, { path: "/chat" });
        return (await steps()).at(-1) as {
          command?: string;
          data?: { output: unknown };
          error?: { code: string };
        };
      };
      const [completed, failed] = [await lastStep({}), await lastStep({ fault: "error" })];
      expectEqual(
        "the completed step's command and output",
        [completed.command, completed.data?.output],
        ["chat", { role: "ASSISTANT", content: "hi" }],
      );
      expectEqual("the failed step's error code", failed.error?.code, "FUNCTION_ERROR");
    },
  },
  ...Object.entries({
    "on loopback": {},
    "outside the allowed hosts": { ...ALLOW_LOOPBACK, PROGRESS_ALLOWED_HOSTS: "a.invalid, *.b.invalid" },
  }).map(([where, env]) => ({
    name: `a callbackUrl ${where} is refused and logged, and the request is still marked`,
    async run(fixture: Fixture) {
      const program = await fixture.start({ env });
      const { url, posts } = await startCallbackReceiver(fixture);
      await expectCorrectMark(fixture, url);
      await expectCorrectMark(fixture, "not a URL");
      await program.waitForLog("refused");
      // Stopping waits for pending callbacks, so none can arrive after the count.
      await program.stop();
      expectEqual("the number of callbacks received", posts.length, 0);
    },
  })),
  {
    name: "a callback receiver that is down or never replies changes no result, and shutdown waits for the last callback",
    async run(fixture) {
      const program = await fixture.start({ env: ALLOW_LOOPBACK });
      await expectCorrectMark(fixture, `http://${LOOPBACK}:${await freePort()}/`);
      const { url, posts } = await startCallbackReceiver(fixture, { holdsResponses: true });
      await expectCorrectMark(fixture, url);
      await expectEvalSucceeds(fixture);
      program.signal("SIGTERM");
      // The program posts each step only after the receiver has replied to the previous one.
      for (const index of STEP_INDEXES)
        (await fixture.waiter.until("a callback", () => posts[index])).serverResponse.end();
      await expectCleanExit(fixture, program);
    },
  },
  {
    name: "a callback still gets the mark after the client has disconnected",
    async run(fixture) {
      await fixture.start({ env: ALLOW_LOOPBACK });
      const { url, steps } = await startCallbackReceiver(fixture);
      // The response "held" differs from the answer "", and matches only this case (an alternative answer).
      // `hold` pauses the function's first call, so the case is tried after the client has disconnected.
      const cases = [{ answer: "held", feedback: "case", mark: 1, params: { hold: false } }];
      const stream = openStream(fixture, "/evaluate", {
        ...evaluateRequest("held", "", { hold: true, cases }),
        callbackUrl: url,
      });
      const { worker } = await fixture.monitor.waitForCall("held");
      stream.request.destroy();
      // This second request only serves as a wait. `submit` resolves once the program has read it, and by
      // then the program has also seen the disconnection.
      await fixture.client.submit("after the disconnection");
      worker.release();
      const { feedback } = ((await steps()).at(-1)?.data ?? {}) as { feedback?: unknown };
      expectFeedback(feedback, { awardedPoints: 1, message: "case" });
    },
  },
  {
    name: "on Lambda, a request for a stream gets plain JSON, and callbacks finish before the program polls for the next event",
    requires: ["lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: ALLOW_LOOPBACK });
      const { url, posts } = await startCallbackReceiver(fixture, { holdsResponses: true });
      const httpResponse = await api.post(
        { ...evaluateRequest(1), callbackUrl: url },
        { path: "/evaluate", headers: STREAM_HEADERS },
      );
      expectFeedback(expectJsonBody(httpResponse), { awardedPoints: 1 });
      for (const index of STEP_INDEXES) {
        const { serverResponse } = await fixture.waiter.until("a callback", () => posts[index]);
        expectEqual("the number of waiting polls while a callback is pending", api.waitingPollCount, 0);
        serverResponse.end();
      }
      await api.waitForPolls();
    },
  },
  {
    name: "on Lambda, a timeout at the deadline is posted to callbackUrl before the program polls for the next event",
    requires: ["lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: ALLOW_LOOPBACK });
      const { url, posts } = await startCallbackReceiver(fixture);
      await api.post(
        { ...evaluateRequest(1, 1, { fault: "hang" }), callbackUrl: url },
        { path: "/evaluate", timeLeftMs: 2000 },
      );
      await api.waitForPolls();
      expectEqual("the last step's stage", posts.at(-1)?.step.stage, "failed");
    },
  },
  {
    name: "on Lambda, the program stops waiting for a callback receiver that never replies, and polls for the next event",
    requires: ["lambda"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: ALLOW_LOOPBACK });
      const { url } = await startCallbackReceiver(fixture, { holdsResponses: true });
      const httpResponse = await api.post(
        { ...evaluateRequest(1), callbackUrl: url },
        { path: "/evaluate", timeLeftMs: 3000 },
      );
      expectFeedback(expectJsonBody(httpResponse), { awardedPoints: 1 });
      await api.waitForPolls();
    },
  },
]);
