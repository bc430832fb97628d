import { WIRES } from "../features.ts";
import type { Answer, Envelope } from "../harness/client.ts";
import { describe, expectError, expectResult, expectService, expectThat } from "../harness/expect.ts";
import { medianOf, timed } from "../harness/timing.ts";
import type { Trial } from "../harness/trial.ts";
import type { Scenario } from "./scenario.ts";

const MOST_MEGABYTES = 512;
const GIGABYTE = 1e9;

/** A scenario after which the program still serves, and has stayed small. Its time is only reported. */
function withstands(name: string, strain: (trial: Trial) => Promise<unknown>): Scenario {
  return {
    name,
    needs: ["limits"],
    async run(trial) {
      const program = await trial.start({ env: { FUNCTION_MAX_PROCS: "2" }, traits: { quiet: true } });
      await expectService(trial);
      const start = performance.now();
      await strain(trial);
      trial.figures.push(`${Math.round(performance.now() - start)} ms`);
      await expectService(trial);
      const peak = program.memory("peak");
      if (peak === undefined) return;
      trial.figures.push(`peak ${Math.round(peak)} MB`);
      expectThat(peak < MOST_MEGABYTES, `its memory rose to ${Math.round(peak)} MB`);
    },
  };
}

/** Sends until the program answers, as a client that watches for an early answer does. */
async function sendGigabyte({ client }: Trial, headers: Envelope["headers"]): Promise<Answer> {
  const { request, answer } = client.open({ headers });
  const chunk = Buffer.alloc(GIGABYTE / 1000, " ");
  let left = GIGABYTE;
  const send = () => {
    left -= chunk.length;
    if (left > 0) request.write(chunk, (error) => error || send());
    else request.end(chunk);
  };
  send();
  return answer.finally(() => request.destroy());
}

async function expectServedOrRefused(trial: Trial, answers: Promise<Answer>[]): Promise<void> {
  const all = await Promise.all(answers);
  const refused = all.filter(({ status }) => status !== 200);
  for (const answer of refused) expectError(trial, answer, "OVERLOADED");
  expectThat(refused.length < all.length, "every request was refused");
  trial.figures.push(`${all.length - refused.length} served, ${refused.length} refused`);
}

const bodyOf = (megabytes: number) => Buffer.from(`{"response":"${"x".repeat(megabytes * 1e6)}","answer":1}`);

async function compareSizes(trial: Trial): Promise<void> {
  const medianTime = async (body: Buffer) =>
    Math.round(await medianOf(5, () => timed(async () => expectResult(await trial.client.post(body)))));
  const [small, large] = [bodyOf(3), bodyOf(30)];
  let slowestProbe = 0;
  let times: number[] | undefined;
  const probing = trial.poll("the large bodies to be marked", async () => {
    slowestProbe = Math.max(slowestProbe, await timed(() => trial.client.get("/health")));
    return times;
  });
  times = [await medianTime(small), await medianTime(large)];
  await probing;
  trial.figures.push(
    `3 MB ${times[0]} ms, 30 MB ${times[1]} ms, slowest /health ${Math.round(slowestProbe)} ms`,
  );
}

export const limits: Scenario[] = [
  withstands("a 1 GB body is refused, declared or in chunks", async (trial) => {
    expectError(trial, await sendGigabyte(trial, { "content-length": GIGABYTE }), "TOO_LARGE");
    expectError(trial, await sendGigabyte(trial, {}), "TOO_LARGE");
  }),
  withstands("200,000 levels of nesting are refused, in a request and in a reply", async (trial) => {
    const deep = "[".repeat(200_000) + "]".repeat(200_000);
    expectError(trial, await trial.client.post(`{"response":${deep},"answer":1}`), "INVALID_JSON", /512/);
    const result = `{"is_correct":true,"feedback":${deep}}`;
    expectError(trial, await trial.client.evaluate(1, 1, { result }), "INVALID_RESULT");
  }),
  ...(["stdout", "stderr"] as const).map((stream) =>
    withstands(`600 MB on ${stream} are absorbed, in short lines and in none`, async (trial) => {
      for (const line of [10, GIGABYTE])
        await expectService(trial, { flood: { stream, bytes: 300e6, line } });
    }),
  ),
  withstands("5,000 requests at once are each served or refused", (trial) =>
    expectServedOrRefused(
      trial,
      Array.from({ length: 5000 }, (_, index) => trial.client.evaluate(index, index)),
    ),
  ),
  withstands("twenty 30 MB bodies at once are each served or refused", (trial) => {
    const body = bodyOf(30);
    return expectServedOrRefused(
      trial,
      Array.from({ length: 20 }, () => trial.client.post(body)),
    );
  }),
  withstands("30 MB bodies are marked while /health answers", compareSizes),
  {
    name: "a reply that is too large fails that call alone",
    wires: WIRES,
    needs: ["limits"],
    async run(trial) {
      await trial.start({ env: { MAX_MESSAGE_SIZE: "100kB" } });
      expectError(trial, await trial.client.evaluate(1, 1, { padding: 1e6 }), "INVALID_RESULT", /too large/);
      await expectService(trial, { padding: 90_000 });
    },
  },
  {
    name: "a request that waits too long is refused",
    needs: ["limits"],
    async run(trial) {
      await trial.start({ env: { QUEUE_TIMEOUT: "1s" } });
      const running = await trial.client.submit("running", { hold: true });
      const { worker } = await trial.watch.call("running");
      const refused = await trial.client.evaluate(1, 1);
      expectError(trial, refused, "OVERLOADED");
      expectThat(refused.headers["retry-after"], `no Retry-After on ${describe(refused)}`);
      worker.release();
      expectResult(await running.answer);
    },
  },
  {
    name: "clients that stall while sending hold up nobody",
    async run(trial) {
      await trial.start();
      for (let client = 0; client < 100; client++) {
        const { request } = trial.client.open({ headers: { "content-length": 30e6 } });
        await new Promise((sent) => request.write('{"response":', sent));
      }
      await expectService(trial);
    },
  },
];
