// Scenarios for progress events. The program under test streams them to the client as server-sent events,
// which the harness calls "steps". The program's own events have stages such as `preparing`, `starting` and
// `completed`. An evaluation function can add events by posting them to its worker's progress URL.
// Params such as `progress` and `hold` control the test function; see test-function/behaviour.ts.

import { openStream, STREAM_HEADERS, stagesOf } from "../harness/event-stream.ts";
import { expectEqual, expectEvalSucceeds, expectThat, stopAndExpectCleanExit } from "../harness/expect.ts";
import type { Worker } from "../harness/worker-monitor.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import {
  chatRequest,
  evaluateRequest,
  expectFeedback,
  expectJsonBody,
  expectMuedError,
} from "./mued-messages.ts";
import { allRequire, fixedPool } from "./scenario.ts";

/** Posts an event to a worker's progress URL, as the worker would. Resolves to the HTTP status. */
async function postProgressAs({ env }: Worker, event: unknown, urlSuffix = ""): Promise<number> {
  const url = env.EVAL_PROGRESS_URL ?? "";
  expectThat(url.startsWith("http://127.0.0.1:"), `EVAL_PROGRESS_URL is "${url}"`);
  const fetchResponse = await fetch(url + urlSuffix, { method: "POST", body: JSON.stringify(event) });
  await fetchResponse.arrayBuffer();
  return fetchResponse.status;
}

export const streams = allRequire("progress", [
  {
    name: "a stream sends the stages preparing and starting once, even if a feedback case calls the function again, and its last event has the feedback and all earlier steps",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      // The response "x" differs from the answer "y", so the function is called again for this feedback case.
      const cases = [{ answer: "x", feedback: "case", params: { progress: ["in the case"] } }];
      const stream = openStream(
        fixture,
        "/evaluate",
        evaluateRequest("x", "y", { progress: ["one", "two"], cases }),
      );
      const steps = await stream.steps();
      expectEqual("the stages", stagesOf(steps), [
        "preparing",
        "starting",
        ...Array(3).fill("evaluating"),
        "completed",
      ]);
      expectEqual(
        "the messages of the evaluating events",
        steps.slice(2, -1).map(({ message }) => message),
        ["one", "two", "in the case"],
      );
      expectEqual("the steps in the last event", steps.at(-1)?.steps, steps.slice(0, -1));
      expectFeedback(steps.at(-1)?.feedback, { awardedPoints: 0, message: "case" });
      const { headers } = await stream.httpResponse;
      // These headers stop proxies such as nginx from caching or buffering the stream.
      expectEqual(
        "the Cache-Control and X-Accel-Buffering headers",
        [headers["cache-control"], headers["x-accel-buffering"]],
        ["no-cache", "no"],
      );
    },
  },
  {
    name: "a chat's stream reports the thinking stage, and ends with an error and no output if the function crashes",
    requires: ["chat"],
    async run(fixture) {
      await fixture.start();
      const steps = await openStream(fixture, "/chat", chatRequest("hi", { progress: ["hm"] })).steps();
      expectEqual("the stages", stagesOf(steps), ["preparing", "starting", "thinking", "completed"]);
      expectEqual("the output", steps.at(-1)?.output, { role: "ASSISTANT", content: "hi" });
      const failedSteps = await openStream(fixture, "/chat", chatRequest("hi", { fault: "exit" })).steps();
      const failed = failedSteps.at(-1);
      const { code } = (failed?.error ?? {}) as { code?: string };
      expectEqual(
        "the last event's stage, output and error code",
        [failed?.stage, failed?.output, code],
        ["failed", null, "FUNCTION_CRASHED"],
      );
    },
  },
  {
    name: "a request for a stream gets plain JSON if it is invalid, if it uses API version 0.1.0, or if streaming is disabled",
    async run(fixture) {
      const post = (body: unknown, extraHeaders = {}) =>
        fixture.client.post(body, { path: "/evaluate", headers: { ...STREAM_HEADERS, ...extraHeaders } });
      const program = await fixture.start();
      expectMuedError(fixture, await post({}), 400, "VALIDATION_ERROR");
      expectFeedback(expectJsonBody(await post(evaluateRequest(1), { "x-api-version": "0.1.0" })), {
        awardedPoints: 1,
      });
      await program.stop();
      await fixture.startServer({ env: { PROGRESS_STREAM_ENABLED: "false" } });
      expectFeedback(expectJsonBody(await post(evaluateRequest(1))), { awardedPoints: 1 });
    },
  },
  {
    name: "events and keep-alive pings are streamed while the call runs, and text from the function cannot forge an event",
    async run(fixture) {
      await fixture.start({ env: { PROGRESS_STREAM_HEARTBEAT_SECONDS: "1" } });
      // A blank line ends a server-sent event, so without escaping this text would forge a `completed` event.
      const forgery = '\r\n\nevent: completed\ndata: {"stage":"completed"}\n\n';
      const stream = openStream(
        fixture,
        "/evaluate",
        evaluateRequest("held", "", { hold: true, feedback: forgery }),
      );
      const { worker } = await fixture.monitor.waitForCall("held");
      expectEqual(
        "the status from the progress URL",
        await postProgressAs(worker, { message: forgery, data: { forgery } }),
        202,
      );
      await stream.waitForText("event: evaluating");
      await stream.waitForText(": ping\n");
      worker.release();
      const steps = await stream.steps();
      expectEqual("the stages", stagesOf(steps), ["preparing", "starting", "evaluating", "completed"]);
      expectEqual(
        "the evaluating event's message and data",
        [steps[2]?.message, steps[2]?.data],
        [forgery, { forgery }],
      );
    },
  },
  {
    name: "each of 50 concurrent streams on 4 workers gets only its own events, in order, and one final event",
    transports: ["stdio", "ipc", "file"],
    requires: ["parallel"],
    async run(fixture) {
      await fixture.start({
        env: fixedPool(4),
        behaviour: { skipsCallReports: true },
      });
      const expectOwnEvents = async (name: string) => {
        const progress = [1, 2, 3, 4].map((number) => `${name}.${number}`);
        const steps = await openStream(
          fixture,
          "/evaluate",
          evaluateRequest(name, name, { progress, feedback: name }),
        ).steps();
        expectEqual("the stages", stagesOf(steps), [
          "preparing",
          "starting",
          ...progress.map(() => "evaluating"),
          "completed",
        ]);
        expectEqual(
          "the messages of the evaluating events",
          steps.slice(2, -1).map(({ message }) => message),
          progress,
        );
        expectFeedback(steps.at(-1)?.feedback, { message: name });
      };
      await Promise.all(Array.from({ length: 50 }, (_, index) => expectOwnEvents(`stream ${index}`)));
    },
  },
  {
    name: "the progress URL refuses events that are invalid, too large, too many or too late",
    async run(fixture) {
      await fixture.start({ env: { PROGRESS_SIDECAR_MAX_EVENTS: "2" } });
      const stream = openStream(fixture, "/evaluate", evaluateRequest("held", "held", { hold: true }));
      const { worker } = await fixture.monitor.waitForCall("held");
      const event = { message: "m" };
      // The posts are, in order: a wrong URL, two invalid events, an event over the default size limit of
      // 16,384 bytes, two accepted events, one event too many, and an event after the request has finished.
      const statuses = [await postProgressAs(worker, event, "x")];
      for (const body of [{}, { message: "" }, { message: "m".repeat(17_000) }, event, event, event]) {
        statuses.push(await postProgressAs(worker, body));
      }
      worker.release();
      // The stream has preparing, starting, the two accepted events, and completed.
      expectEqual("the number of events in the stream", (await stream.steps()).length, 5);
      statuses.push(await postProgressAs(worker, event));
      expectEqual("the statuses from the progress URL", statuses, [404, 400, 400, 413, 202, 202, 429, 503]);
    },
  },
  {
    name: "the progress URL refuses events if the request did not ask for progress, and each worker has its own URL",
    async run(fixture) {
      await fixture.start();
      await fixture.client.submit("held", { hold: true });
      const { worker } = await fixture.monitor.waitForCall("held");
      expectEqual("the status from the progress URL", await postProgressAs(worker, { message: "m" }), 503);
      worker.kill();
      // Index 1 is the second worker to start, which replaces the killed worker.
      const { env } = await fixture.monitor.waitForStartOfWorker(1);
      expectThat(
        env.EVAL_PROGRESS_URL !== worker.env.EVAL_PROGRESS_URL,
        "two workers had the same progress URL",
      );
    },
  },
  {
    name: "a function's events after the first 50 are dropped, and the result is unaffected",
    async run(fixture) {
      // This turns off the rate limit, so that only the limit on the number of events applies.
      await fixture.start({ env: { PROGRESS_SIDECAR_MIN_EVENT_INTERVAL: "0" } });
      const progress = Array(1000).fill("x".repeat(1000));
      const steps = await openStream(fixture, "/evaluate", evaluateRequest(1, 1, { progress })).steps();
      // The stream has preparing, starting, the default maximum of 50 events, and completed.
      expectEqual("the number of events in the stream", steps.length, 53);
      expectFeedback(steps.at(-1)?.feedback, { awardedPoints: 1 });
    },
  },
  {
    name: "a client that disconnects or stops reading its stream does not delay other requests",
    async run(fixture) {
      const program = await fixture.start();
      const disconnecting = openStream(fixture, "/evaluate", evaluateRequest("held", "held", { hold: true }));
      const { worker } = await fixture.monitor.waitForCall("held");
      disconnecting.request.destroy();
      await postProgressAs(worker, { message: "to nobody" });
      worker.release();

      // This client stops reading after the first data. The 20 MB result is too large for the socket's
      // buffers, so the program cannot finish writing the result.
      const stalled = openStream(fixture, "/evaluate", evaluateRequest("large", "large", { padding: 20e6 }));
      stalled.request.once("socket", (socket) => socket.once("data", () => socket.pause()));
      await fixture.monitor.waitForCall("large");
      // The same worker must handle the next request: neither client may block it or get it replaced.
      expectEqual("the pid of the next request's worker", await expectEvalSucceeds(fixture), worker.pid);
      stalled.request.destroy();
      await stopAndExpectCleanExit(fixture, program);
    },
  },
]);
