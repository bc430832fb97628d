// Work in which each connection sends its next request as soon as it has an answer.
import type { Wire } from "../features.ts";
import { LOOPBACK } from "../harness/ports.ts";
import { median, timed } from "../harness/timing.ts";
import { callerOf, messageOf, startWorker } from "./direct.ts";
import { ask, serve } from "./serving.ts";
import type { Question, Round, Sample, Work } from "./work.ts";
import { runWrk } from "./wrk.ts";

interface Saturation extends Pick<Work, "name" | "function" | "measures"> {
  readonly wire: Wire;
  readonly workers: number;
  readonly connections: number;
  /** Made only when it is needed, since some are large. */
  readonly question: () => Question;
  readonly settings?: Readonly<Record<string, string>>;
  /** For the limit of a request that makes several calls: those that follow the first, side by side. */
  readonly furtherCalls?: number;
}

export function saturating(work: Saturation): Work {
  return {
    ...work,
    wireFor: () => work.wire,
    measure: (round) => throughProgram(work, round),
    // To start a process from here would cost as much as from a shim.
    measureDirectly: work.wire === "file" ? undefined : (round) => directly(work, round),
  };
}

async function throughProgram(work: Saturation, round: Round): Promise<Sample> {
  const { trial, seconds } = round;
  const size = String(work.workers);
  const settings = { FUNCTION_MIN_PROCS: size, FUNCTION_MAX_PROCS: size, ...work.settings };
  const program = await serve(round, work.function, settings);
  const question = work.question();
  // Not every program waits for a function to listen before it calls it.
  await trial.poll("a first result", async () => (await trial.client.post(question.body)).status < 500);
  const expected = await ask(round, question);
  const idleMemory = program.memory("now");
  const url = `http://${LOOPBACK}:${trial.client.port}/`;
  const load = { url, body: JSON.stringify(question.body), expected, connections: work.connections, seconds };

  await runWrk(trial, load);
  // This one waits behind the requests that the warm-up has abandoned.
  await ask(round, question);
  const cpuBefore = program.cpuMs();
  const { answers, ...times } = await runWrk(trial, load);
  const cpu = cpuBefore === undefined ? undefined : ((program.cpuMs() ?? 0) - cpuBefore) / answers;
  const peakMemory = program.memory("peak");
  await program.stop();
  return { ...times, cpu, idleMemory, peakMemory };
}

async function directly(work: Saturation, { trial, seconds }: Round): Promise<Sample> {
  const question = work.question();
  const { furtherCalls = 0 } = work;
  // Cases are the shim's work, so the function alone leaves the response unmatched.
  const own = furtherCalls > 0 ? { ...question, expected: { is_correct: false } } : question;
  const start = async () => callerOf(await startWorker(trial, work.function), own);
  const callers = await Promise.all(Array.from({ length: work.workers }, start));
  const [first] = callers as [(typeof callers)[number]];
  const withCases = async () => {
    await first.call();
    let left = furtherCalls;
    await Promise.all(
      callers.map(async ({ call }) => {
        while (left-- > 0) await call();
      }),
    );
  };
  const lanes = furtherCalls > 0 ? [withCases] : callers.map(({ call }) => call);
  const load = { url: trial.address, body: `${messageOf(own)}`, expected: `${first.reply}`, connections: 1 };
  // Node's own HTTP client would be the slower side.
  const run = () => (work.wire === "http" ? runWrk(trial, { ...load, seconds }) : repeat(lanes, seconds));
  await run();
  const { rate, median: middle } = await run();
  return { rate, median: middle };
}

async function repeat(lanes: (() => Promise<void>)[], seconds: number): Promise<Sample> {
  const times: number[] = [];
  const endsAt = performance.now() + 1000 * seconds;
  const rates = await Promise.all(
    lanes.map(async (call) => {
      let calls = 0;
      const ms = await timed(async () => {
        for (; performance.now() < endsAt; calls++) times.push(await timed(call));
      });
      return (1000 * calls) / ms;
    }),
  );
  return { rate: rates.reduce((sum, rate) => sum + rate), median: median(times) };
}
