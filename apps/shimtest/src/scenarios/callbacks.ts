// Every URL here leads to a listener of the scenario's own, or to a port that it knows to be free.

import { openStream, stagesOf, startReceiver, WANTS_STREAM } from "../harness/audiences.ts";
import { expectCleanEnd, expectSame, expectService } from "../harness/expect.ts";
import { freePort, LOOPBACK } from "../harness/ports.ts";
import { RuntimeApi } from "../harness/runtime-api.ts";
import type { Trial } from "../harness/trial.ts";
import { bodyOf, conversation, evaluation, expectFeedback } from "./mued-messages.ts";
import { needing } from "./scenario.ts";

const PRIVATE = { PROGRESS_ALLOW_PRIVATE_NETWORKS: "true", PROGRESS_CALLBACK_TIMEOUT: "1h" };

async function expectMark({ client }: Trial, callbackUrl: string): Promise<void> {
  expectFeedback(bodyOf(await client.post({ ...evaluation(1), callbackUrl }, { path: "/evaluate" })), {
    awardedPoints: 1,
  });
}

export const callbacks = needing("progress", [
  {
    name: "a callback gets each step in order, and the response is as usual",
    async run(trial) {
      await trial.start({ env: PRIVATE });
      const { url, posts, steps } = await startReceiver(trial);
      const body = { ...evaluation(1, 1, { progress: ["é"] }), callbackUrl: url };
      const feedback = bodyOf(
        await trial.client.post(body, { path: "/evaluate", headers: { "x-request-id": "mine" } }),
      );
      expectSame("the stages", stagesOf(await steps()), ["preparing", "starting", "evaluating", "completed"]);
      expectSame("the last step's data", posts.at(-1)?.step.data, { feedback });
      for (const { step, headers } of posts) {
        expectSame(
          "a step",
          [step.correlationId, step.command, "content-length" in headers],
          ["mine", "eval", true],
        );
      }
    },
  },
  {
    name: "a chat's callback ends with its output, or with an error",
    needs: ["chat"],
    async run(trial) {
      await trial.start({ env: PRIVATE });
      const lastStep = async (context: object) => {
        const { url, steps } = await startReceiver(trial);
        await trial.client.post({ ...conversation("hi", context), callbackUrl: url }, { path: "/chat" });
        return (await steps()).at(-1) as {
          command?: string;
          data?: { output: unknown };
          error?: { code: string };
        };
      };
      const [completed, failed] = [await lastStep({}), await lastStep({ fault: "error" })];
      expectSame(
        "the output",
        [completed.command, completed.data?.output],
        ["chat", { role: "ASSISTANT", content: "hi" }],
      );
      expectSame("the error", failed.error?.code, "FUNCTION_ERROR");
    },
  },
  ...Object.entries({
    "on loopback": {},
    "outside the allowed hosts": { ...PRIVATE, PROGRESS_ALLOWED_HOSTS: "a.invalid, *.b.invalid" },
  }).map(([where, env]) => ({
    name: `a callback ${where} is logged and skipped`,
    async run(trial: Trial) {
      const program = await trial.start({ env });
      const { url, posts } = await startReceiver(trial);
      await expectMark(trial, url);
      await expectMark(trial, "not a URL");
      await program.logs("refused");
      await program.stop();
      expectSame("posts", posts.length, 0);
    },
  })),
  {
    name: "a receiver that is absent or silent changes no result, and a stop waits for the last step",
    async run(trial) {
      const program = await trial.start({ env: PRIVATE });
      await expectMark(trial, `http://${LOOPBACK}:${await freePort()}/`);
      const { url, posts } = await startReceiver(trial, true);
      await expectMark(trial, url);
      await expectService(trial);
      program.signal("SIGTERM");
      for (const index of [0, 1, 2])
        (await trial.changes.until("a callback", () => posts[index])).response.end();
      await expectCleanEnd(trial, program);
    },
  },
  {
    name: "a callback still gets the mark of a caller that has left",
    async run(trial) {
      await trial.start({ env: PRIVATE });
      const { url, steps } = await startReceiver(trial);
      const cases = [{ answer: "held", feedback: "case", mark: 1, params: { hold: false } }];
      const stream = openStream(trial, "/evaluate", {
        ...evaluation("held", "", { hold: true, cases }),
        callbackUrl: url,
      });
      const { worker } = await trial.watch.call("held");
      stream.request.destroy();
      await trial.client.submit("after the hang-up");
      worker.release();
      const { feedback } = ((await steps()).at(-1)?.data ?? {}) as { feedback?: unknown };
      expectFeedback(feedback, { awardedPoints: 1, message: "case" });
    },
  },
  {
    name: "on Lambda there is no stream, and callbacks finish before the next poll",
    needs: ["lambda"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: PRIVATE });
      const { url, posts } = await startReceiver(trial, true);
      const answer = await api.post(
        { ...evaluation(1), callbackUrl: url },
        { path: "/evaluate", headers: WANTS_STREAM },
      );
      expectFeedback(bodyOf(answer), { awardedPoints: 1 });
      for (const index of [0, 1, 2]) {
        const { response } = await trial.changes.until("a callback", () => posts[index]);
        expectSame("polls that wait", api.waitingPolls, 0);
        response.end();
      }
      await api.polled();
    },
  },
  {
    name: "on Lambda a 504 at the deadline still reaches the callback before the next poll",
    needs: ["lambda"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: PRIVATE });
      const { url, posts } = await startReceiver(trial);
      await api.post(
        { ...evaluation(1, 1, { fault: "hang" }), callbackUrl: url },
        { path: "/evaluate", timeLeftMs: 2000 },
      );
      await api.polled();
      expectSame("the last step", posts.at(-1)?.step.stage, "failed");
    },
  },
  {
    name: "on Lambda a silent receiver is given up before the deadline",
    needs: ["lambda"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: PRIVATE });
      const { url } = await startReceiver(trial, true);
      const answer = await api.post(
        { ...evaluation(1), callbackUrl: url },
        { path: "/evaluate", timeLeftMs: 3000 },
      );
      expectFeedback(bodyOf(answer), { awardedPoints: 1 });
      await api.polled();
    },
  },
]);
