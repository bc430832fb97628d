import { WIRES } from "../features.ts";
import type { Answer, Params } from "../harness/client.ts";
import { expectError, expectResult, expectSame, expectService } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const miss = (answer: string, params?: Params) => ({ answer, feedback: `not ${answer}`, params });
const match = (more?: object) => ({ answer: "given", feedback: "from the case", ...more });
const APPENDS = { params: { override_eval_feedback: true, feedback: "from the case's call" } };
const LOST_CALLS = [
  ["times out", { fault: "hang" }, "TIMEOUT"],
  ["is killed", { fault: "kill" }, "FUNCTION_CRASHED"],
  ["has too large a reply", { padding: 200_000 }, "INVALID_RESULT"],
] as const;

const markWrongWith = (trial: Trial, cases: unknown[]) => trial.client.evaluate("given", "right", { cases });
const answersTried = ({ watch }: Trial) => watch.calls.map(({ answer }) => answer);

function warnedCases(answer: Answer): unknown[] {
  const { warnings = [] } = expectResult(answer);
  return (warnings as { case?: number }[]).map((warning) => warning.case);
}

async function expectMarksToDecide(trial: Trial, marks: unknown[]): Promise<void> {
  await trial.start();
  for (const mark of marks) {
    const expected = { is_correct: Number(mark) === 1, matched_case: 0 };
    expectResult(await markWrongWith(trial, [match({ mark })]), expected);
  }
}

export const cases: Scenario[] = [
  {
    name: "the first match gives its feedback and index",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const answer = await markWrongWith(trial, [miss("a"), match(), match({ feedback: "too late" })]);
      expectResult(answer, { is_correct: false, feedback: "from the case", matched_case: 1 });
      await trial.changes.until("three calls", () => trial.watch.calls.length >= 3);
      expectSame("the answers tried", answersTried(trial), ["right", "a", "given"]);
    },
  },
  {
    name: "a correct response, or no match, leaves the result alone",
    async run(trial) {
      await trial.start();
      const untouched = { feedback: "from the function", matched_case: undefined, warnings: undefined };
      const correct = await trial.client.evaluate("given", "given", { cases: [match({ mark: 0 })] });
      expectResult(correct, { is_correct: true, ...untouched });
      expectResult(await markWrongWith(trial, [miss("a")]), { is_correct: false, ...untouched });
    },
  },
  { name: "a mark of 1 or 0 decides", run: (trial) => expectMarksToDecide(trial, [1, 0, null]) },
  {
    name: 'a mark of true or "1" decides',
    needs: ["mark-spellings"],
    run: (trial) => expectMarksToDecide(trial, [true, false, "1", "0"]),
  },
  {
    name: "any other mark is a warning, and changes nothing",
    needs: ["mark-spellings"],
    async run(trial) {
      await trial.start();
      const answer = await markWrongWith(trial, [miss("a"), match({ mark: 1.5 })]);
      expectResult(answer, { is_correct: false, matched_case: 1 });
      expectSame("the cases warned of", warnedCases(answer), [1]);
    },
  },
  {
    name: "a case's params lie over the request's",
    async run(trial) {
      await trial.start();
      const params = { result: '{"is_correct":false}' };
      const cases = [match(), miss("a", { result: '{"is_correct":true}' })];
      expectResult(await trial.client.evaluate("given", "right", { ...params, cases }), { matched_case: 1 });
    },
  },
  {
    name: "override_eval_feedback appends the first evaluation's feedback",
    needs: ["original-feedback"],
    async run(trial) {
      await trial.start();
      const answer = await markWrongWith(trial, [match(APPENDS)]);
      expectResult(answer, { feedback: "from the case<br />from the function" });
    },
  },
  {
    name: "override_eval_feedback can append the matching evaluation's feedback",
    async run(trial) {
      await trial.start({ env: { CASES_APPENDED_FEEDBACK: "matched" } });
      const answer = await markWrongWith(trial, [match(APPENDS)]);
      expectResult(answer, { feedback: "from the case<br />from the case's call" });
    },
  },
  {
    name: "a malformed case is a warning, and the search goes on",
    async run(trial) {
      await trial.start();
      const answer = await markWrongWith(trial, [
        { feedback: "f" },
        { answer: "given" },
        7,
        match({ params: null }),
      ]);
      expectResult(answer, { matched_case: 3 });
      expectSame("the cases warned of", warnedCases(answer), [0, 1, 2]);
    },
  },
  {
    name: "a case that fails, crashes or hangs is a warning, and the search goes on",
    wires: ["stdio", "file"],
    async run(trial) {
      await trial.start({ env: SHORT_SEND_TIMEOUT });
      const faulty = (["error", "exit", "hang"] as const).map((fault) => ({
        ...miss(fault, { fault }),
        mark: 1,
      }));
      const answer = await markWrongWith(trial, [miss("a"), ...faulty, match({ mark: 1 })]);
      expectResult(answer, { is_correct: true, matched_case: 4 });
      expectSame("the cases warned of", warnedCases(answer), [1, 2, 3]);
    },
  },
  {
    name: "a case with a mark needs no feedback",
    needs: ["platform"],
    async run(trial) {
      await trial.start();
      for (const feedback of [null, undefined]) {
        const answer = await markWrongWith(trial, [match({ mark: 1, feedback })]);
        expectResult(answer, { is_correct: true, feedback: "", matched_case: 0, warnings: undefined });
      }
    },
  },
  ...LOST_CALLS.map(
    ([how, params, code]): Scenario => ({
      name: `a case that ${how} fails the request only if it could have changed the mark`,
      wires: ["stdio", "ipc", "file"],
      needs: ["lost-cases"],
      async run(trial) {
        await trial.start({ env: { ...SHORT_SEND_TIMEOUT, MAX_MESSAGE_SIZE: "100kB" } });
        expectError(trial, await markWrongWith(trial, [match({ mark: 1, params })]), code);
        expectError(trial, await markWrongWith(trial, [match({ params }), match({ mark: 1 })]), code);
        const answer = await markWrongWith(trial, [match({ mark: 0, params })]);
        expectResult(answer, { is_correct: false, matched_case: undefined });
        expectSame("the cases warned of", warnedCases(answer), [0]);
      },
    }),
  ),
  {
    name: "500 cases are tried, and 501 refused",
    needs: ["limits"],
    async run(trial) {
      await trial.start();
      const most = [...Array(499).fill(miss("a")), match()];
      expectResult(await markWrongWith(trial, most), { matched_case: 499 });
      expectError(trial, await markWrongWith(trial, [...most, match()]), "INVALID_REQUEST", /params\.cases/);
    },
  },
  {
    name: "a full queue never changes a mark, even when a case loses the worker",
    needs: ["limits"],
    async run(trial) {
      const { client, watch } = trial;
      await trial.start({ env: { MAX_QUEUE: "1" } });
      const marked = markWrongWith(trial, [miss("crash", { hold: true, fault: "exit" }), match({ mark: 1 })]);
      const { worker } = await watch.call("crash");
      const queued = await client.submit("queued");
      expectError(trial, await client.evaluate(1, 1), "OVERLOADED");
      worker.release();
      expectResult(await marked, { is_correct: true, matched_case: 1 });
      expectResult(await queued.answer);
      await watch.call("queued");
      expectSame("the order of calls", answersTried(trial), ["right", "crash", "given", "queued"]);
    },
  },
  {
    name: "params that are no object are a warning",
    needs: ["case-warnings"],
    async run(trial) {
      await trial.start();
      const answer = await markWrongWith(trial, [miss("a"), match({ params: '{"rtol":0}' })]);
      expectResult(answer, { matched_case: 1 });
      expectSame("the cases warned of", warnedCases(answer), [1]);
    },
  },
  {
    name: "a case that times out on a worker that is still starting fails the whole request",
    needs: ["pool-settings"],
    async run(trial) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_START_TIMEOUT: "1s" };
      await trial.start({ env, traits: (start) => ({ neverReady: start > 0 }) });
      await expectService(trial);
      const answer = await markWrongWith(trial, [miss("crash", { fault: "exit" }), match({ mark: 1 })]);
      expectError(trial, answer, "TIMEOUT", /starting/);
    },
  },
  {
    name: "with no worker left for a case, the whole request fails",
    async run(trial) {
      await trial.start({ traits: (start) => (start === 0 ? {} : { exitsAtStart: 1 }) });
      const answer = await markWrongWith(trial, [miss("crash", { fault: "exit" }), match({ mark: 1 })]);
      expectError(trial, answer, "UNAVAILABLE");
    },
  },
  {
    name: "cases that run at once give the result of running in order",
    wires: ["stdio", "file"],
    needs: ["cases-concurrency"],
    async run(trial) {
      await trial.start({ env: { CASES_CONCURRENCY: "4", FUNCTION_MAX_PROCS: "4" } });
      const matches = { hold: true, result: '{"is_correct":true}' };
      const fails = { hold: true, fault: "error" } as const;
      const marked = markWrongWith(trial, [
        miss("a", fails),
        miss("b", matches),
        miss("c", fails),
        miss("d", matches),
      ]);
      const calls = await Promise.all(["d", "c", "b", "a"].map((answer) => trial.watch.call(answer)));
      for (const { worker } of calls) worker.release();
      expectResult(await marked, { feedback: "not b", matched_case: 1 });
      expectSame("the cases warned of", warnedCases(await marked), [0]);
      await expectService(trial);
    },
  },
];
