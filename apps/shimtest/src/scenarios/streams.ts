import { WIRES } from "../features.ts";
import { openStream, stagesOf, WANTS_STREAM } from "../harness/audiences.ts";
import { expectCleanStop, expectSame, expectService, expectThat } from "../harness/expect.ts";
import type { Worker } from "../harness/watch.ts";
import { bodyOf, conversation, evaluation, expectFeedback, expectMuedError } from "./mued-messages.ts";
import { needing } from "./scenario.ts";

/** Posts an event as the worker would. Resolves to the status. */
async function postAs({ env }: Worker, event: unknown, path = ""): Promise<number> {
  const url = env.EVAL_PROGRESS_URL ?? "";
  expectThat(url.startsWith("http://127.0.0.1:"), `EVAL_PROGRESS_URL is "${url}"`);
  const response = await fetch(url + path, { method: "POST", body: JSON.stringify(event) });
  await response.arrayBuffer();
  return response.status;
}

export const streams = needing("progress", [
  {
    name: "a stream has each stage once, cases or not, and ends with the feedback and the steps",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const cases = [{ answer: "x", feedback: "case", params: { progress: ["in the case"] } }];
      const stream = openStream(
        trial,
        "/evaluate",
        evaluation("x", "y", { progress: ["one", "two"], cases }),
      );
      const steps = await stream.steps();
      expectSame("the stages", stagesOf(steps), [
        "preparing",
        "starting",
        ...Array(3).fill("evaluating"),
        "completed",
      ]);
      expectSame(
        "the messages",
        steps.slice(2, -1).map(({ message }) => message),
        ["one", "two", "in the case"],
      );
      expectSame("the last frame's steps", steps.at(-1)?.steps, steps.slice(0, -1));
      expectFeedback(steps.at(-1)?.feedback, { awardedPoints: 0, message: "case" });
      const { headers } = await stream.answer;
      expectSame("the headers", [headers["cache-control"], headers["x-accel-buffering"]], ["no-cache", "no"]);
    },
  },
  {
    name: "a chat thinks, and a failure ends with an error and no result",
    needs: ["chat"],
    async run(trial) {
      await trial.start();
      const steps = await openStream(trial, "/chat", conversation("hi", { progress: ["hm"] })).steps();
      expectSame("the stages", stagesOf(steps), ["preparing", "starting", "thinking", "completed"]);
      expectSame("the output", steps.at(-1)?.output, { role: "ASSISTANT", content: "hi" });
      const failed = (await openStream(trial, "/chat", conversation("hi", { fault: "exit" })).steps()).at(-1);
      const { code } = (failed?.error ?? {}) as { code?: string };
      expectSame(
        "the last frame",
        [failed?.stage, failed?.output, code],
        ["failed", null, "FUNCTION_CRASHED"],
      );
    },
  },
  {
    name: "a bad request, version 0.1.0 and the setting each give plain JSON",
    async run(trial) {
      const post = (body: unknown, more = {}) =>
        trial.client.post(body, { path: "/evaluate", headers: { ...WANTS_STREAM, ...more } });
      const program = await trial.start();
      expectMuedError(trial, await post({}), 400, "VALIDATION_ERROR");
      expectFeedback(bodyOf(await post(evaluation(1), { "x-api-version": "0.1.0" })), { awardedPoints: 1 });
      await program.stop();
      await trial.serve({ env: { PROGRESS_STREAM_ENABLED: "false" } });
      expectFeedback(bodyOf(await post(evaluation(1))), { awardedPoints: 1 });
    },
  },
  {
    name: "events and pings arrive while the call runs, and no text forges an event",
    async run(trial) {
      await trial.start({ env: { PROGRESS_STREAM_HEARTBEAT_SECONDS: "1" } });
      const forgery = '\r\n\nevent: completed\ndata: {"stage":"completed"}\n\n';
      const stream = openStream(
        trial,
        "/evaluate",
        evaluation("held", "", { hold: true, feedback: forgery }),
      );
      const { worker } = await trial.watch.call("held");
      expectSame("the status", await postAs(worker, { message: forgery, data: { forgery } }), 202);
      await stream.shows("event: evaluating");
      await stream.shows(": ping\n");
      worker.release();
      const steps = await stream.steps();
      expectSame("the stages", stagesOf(steps), ["preparing", "starting", "evaluating", "completed"]);
      expectSame("the event", [steps[2]?.message, steps[2]?.data], [forgery, { forgery }]);
    },
  },
  {
    name: "50 streams over 4 workers each get their own events, in order, and one last frame",
    wires: ["stdio", "ipc", "file"],
    needs: ["parallel"],
    async run(trial) {
      await trial.start({
        env: { FUNCTION_MAX_PROCS: "4", FUNCTION_MIN_PROCS: "4" },
        traits: { quiet: true },
      });
      const follow = async (name: string) => {
        const progress = [1, 2, 3, 4].map((event) => `${name}.${event}`);
        const steps = await openStream(
          trial,
          "/evaluate",
          evaluation(name, name, { progress, feedback: name }),
        ).steps();
        expectSame("the stages", stagesOf(steps), [
          "preparing",
          "starting",
          ...progress.map(() => "evaluating"),
          "completed",
        ]);
        expectSame(
          "the messages",
          steps.slice(2, -1).map(({ message }) => message),
          progress,
        );
        expectFeedback(steps.at(-1)?.feedback, { message: name });
      };
      await Promise.all(Array.from({ length: 50 }, (_, index) => follow(`stream ${index}`)));
    },
  },
  {
    name: "the progress URL refuses what is wrong, too large, too much or too late",
    async run(trial) {
      await trial.start({ env: { PROGRESS_SIDECAR_MAX_EVENTS: "2" } });
      const stream = openStream(trial, "/evaluate", evaluation("held", "held", { hold: true }));
      const { worker } = await trial.watch.call("held");
      const event = { message: "m" };
      const statuses = [await postAs(worker, event, "x")];
      for (const each of [{}, { message: "" }, { message: "m".repeat(17_000) }, event, event, event]) {
        statuses.push(await postAs(worker, each));
      }
      worker.release();
      expectSame("frames", (await stream.steps()).length, 5);
      statuses.push(await postAs(worker, event));
      expectSame("the statuses", statuses, [404, 400, 400, 413, 202, 202, 429, 503]);
    },
  },
  {
    name: "a request that asks for no progress gets none, and each worker has its own URL",
    async run(trial) {
      await trial.start();
      await trial.client.submit("held", { hold: true });
      const { worker } = await trial.watch.call("held");
      expectSame("the status", await postAs(worker, { message: "m" }), 503);
      worker.kill();
      const { env } = await trial.watch.started(1);
      expectThat(env.EVAL_PROGRESS_URL !== worker.env.EVAL_PROGRESS_URL, "two workers had the same URL");
    },
  },
  {
    name: "a flood of events is cut short, and changes no result",
    async run(trial) {
      await trial.start({ env: { PROGRESS_SIDECAR_MIN_EVENT_INTERVAL: "0" } });
      const progress = Array(1000).fill("x".repeat(1000));
      const steps = await openStream(trial, "/evaluate", evaluation(1, 1, { progress })).steps();
      expectSame("frames", steps.length, 53);
      expectFeedback(steps.at(-1)?.feedback, { awardedPoints: 1 });
    },
  },
  {
    name: "a reader that leaves or stalls holds up nobody",
    async run(trial) {
      const program = await trial.start();
      const leaver = openStream(trial, "/evaluate", evaluation("held", "held", { hold: true }));
      const { worker } = await trial.watch.call("held");
      leaver.request.destroy();
      await postAs(worker, { message: "to nobody" });
      worker.release();

      const staller = openStream(trial, "/evaluate", evaluation("large", "large", { padding: 20e6 }));
      staller.request.once("socket", (socket) => socket.once("data", () => socket.pause()));
      await trial.watch.call("large");
      expectSame("the process that serves next", await expectService(trial), worker.pid);
      staller.request.destroy();
      await expectCleanStop(trial, program);
    },
  },
]);
