// Very large or very many requests and replies, which must not exhaust the memory of the program under test.
// Options such as `flood` and `padding` control the test function; see test-function/behaviour.ts.

import type { HttpResponse, RequestOptions } from "../harness/client.ts";
import {
  describeHttpResponse,
  expectError,
  expectEvalSucceeds,
  expectResult,
  expectThat,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { measureMs, medianOfRuns } from "../harness/timing.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import type { Scenario } from "./scenario.ts";

const MAX_MEMORY_MB = 512;
const GIGABYTE = 1e9;

/**
 * Builds a scenario that applies a load. Afterwards the program must still work, and its peak memory, if that
 * can be measured, must be below `MAX_MEMORY_MB`. The load's duration is reported, but not checked.
 */
function loadScenario(name: string, applyLoad: (fixture: Fixture) => Promise<unknown>): Scenario {
  return {
    name,
    requires: ["limits"],
    async run(fixture) {
      const program = await fixture.start({
        env: { FUNCTION_MAX_PROCS: "2" },
        behaviour: { skipsCallReports: true },
      });
      await expectEvalSucceeds(fixture);
      const start = performance.now();
      await applyLoad(fixture);
      fixture.measurements.push(`${Math.round(performance.now() - start)} ms`);
      await expectEvalSucceeds(fixture);
      const peakMb = program.memoryMb("peak");
      if (peakMb === undefined) return;
      fixture.measurements.push(`peak ${Math.round(peakMb)} MB`);
      expectThat(peakMb < MAX_MEMORY_MB, `the program's memory rose to ${Math.round(peakMb)} MB`);
    },
  };
}

/** Streams a 1 GB body, and stops early if the program responds first. */
async function sendGigabyte({ client }: Fixture, headers: RequestOptions["headers"]): Promise<HttpResponse> {
  const { request, httpResponse } = client.open({ headers });
  const chunk = Buffer.alloc(GIGABYTE / 1000, " ");
  let remaining = GIGABYTE;
  // Each chunk is sent after the previous one has been written. A write error ends the sequence.
  const send = () => {
    remaining -= chunk.length;
    if (remaining > 0) request.write(chunk, (error) => error || send());
    else request.end(chunk);
  };
  send();
  return httpResponse.finally(() => request.destroy());
}

/** Expects each request to get a result or an OVERLOADED error, and at least one to get a result. */
async function expectServedOrRefused(
  fixture: Fixture,
  httpResponses: Promise<HttpResponse>[],
): Promise<void> {
  const settled = await Promise.all(httpResponses);
  const refused = settled.filter(({ status }) => status !== 200);
  for (const httpResponse of refused) expectError(fixture, httpResponse, "OVERLOADED");
  expectThat(refused.length < settled.length, "every request was refused");
  fixture.measurements.push(`${settled.length - refused.length} served, ${refused.length} refused`);
}

const bodyOfSize = (megabytes: number) =>
  Buffer.from(`{"response":"${"x".repeat(megabytes * 1e6)}","answer":1}`);

/** Reports the latency of 3 MB and 30 MB requests, and the slowest `/health` check during them. */
async function timeLargeBodies(fixture: Fixture): Promise<void> {
  const medianTime = async (body: Buffer) =>
    Math.round(
      await medianOfRuns(5, () => measureMs(async () => expectResult(await fixture.client.post(body)))),
    );
  const [small, large] = [bodyOfSize(3), bodyOfSize(30)];
  let slowestHealthMs = 0;
  let times: number[] | undefined;
  // `poll` repeats the health check until the callback returns a truthy value, which is when `times` is set.
  const healthChecks = fixture.poll("the large bodies to be marked", async () => {
    slowestHealthMs = Math.max(slowestHealthMs, await measureMs(() => fixture.client.get("/health")));
    return times;
  });
  times = [await medianTime(small), await medianTime(large)];
  await healthChecks;
  fixture.measurements.push(
    `3 MB ${times[0]} ms, 30 MB ${times[1]} ms, slowest /health ${Math.round(slowestHealthMs)} ms`,
  );
}

export const limits: Scenario[] = [
  loadScenario("a 1 GB body is refused, whether it has a Content-Length or is chunked", async (fixture) => {
    expectError(fixture, await sendGigabyte(fixture, { "content-length": GIGABYTE }), "TOO_LARGE");
    expectError(fixture, await sendGigabyte(fixture, {}), "TOO_LARGE");
  }),
  loadScenario(
    "JSON that is nested 200,000 levels deep is refused, in a request and in a function's reply",
    async (fixture) => {
      const deep = "[".repeat(200_000) + "]".repeat(200_000);
      // The error must name the limit, which is 512 levels.
      expectError(
        fixture,
        await fixture.client.post(`{"response":${deep},"answer":1}`),
        "INVALID_JSON",
        /512/,
      );
      const result = `{"is_correct":true,"feedback":${deep}}`;
      expectError(fixture, await fixture.client.evaluate(1, 1, { result }), "INVALID_RESULT");
    },
  ),
  ...(["stdout", "stderr"] as const).map((stream) =>
    loadScenario(
      `calls that print 600 MB on ${stream} succeed, with and without newlines`,
      async (fixture) => {
        // Two calls print 300 MB each. With a line length of a gigabyte, the output has no newline.
        for (const lineLength of [10, GIGABYTE])
          await expectEvalSucceeds(fixture, { flood: { stream, bytes: 300e6, lineBytes: lineLength } });
      },
    ),
  ),
  loadScenario("each of 5,000 concurrent requests gets a result or a 503", (fixture) =>
    expectServedOrRefused(
      fixture,
      Array.from({ length: 5000 }, (_, index) => fixture.client.evaluate(index, index)),
    ),
  ),
  loadScenario("each of twenty concurrent 30 MB requests gets a result or a 503", (fixture) => {
    const body = bodyOfSize(30);
    return expectServedOrRefused(
      fixture,
      Array.from({ length: 20 }, () => fixture.client.post(body)),
    );
  }),
  loadScenario("/health keeps responding while 30 MB requests are marked", timeLargeBodies),
  {
    name: "a function's reply that is too large fails only that call",
    transports: ALL_TRANSPORTS,
    requires: ["limits"],
    async run(fixture) {
      await fixture.start({ env: { MAX_MESSAGE_SIZE: "100kB" } });
      expectError(
        fixture,
        await fixture.client.evaluate(1, 1, { padding: 1e6 }),
        "INVALID_RESULT",
        /too large/,
      );
      // A reply just under the limit still succeeds.
      await expectEvalSucceeds(fixture, { padding: 90_000 });
    },
  },
  {
    name: "a request that is queued for longer than QUEUE_TIMEOUT gets a 503 with Retry-After",
    requires: ["limits"],
    async run(fixture) {
      await fixture.start({ env: { QUEUE_TIMEOUT: "1s" } });
      // The program has one worker. The held call occupies that worker, so the next request is queued.
      const running = await fixture.client.submit("running", { hold: true });
      const { worker } = await fixture.monitor.waitForCall("running");
      const refused = await fixture.client.evaluate(1, 1);
      expectError(fixture, refused, "OVERLOADED");
      expectThat(refused.headers["retry-after"], `no Retry-After on ${describeHttpResponse(refused)}`);
      worker.release();
      expectResult(await running.httpResponse);
    },
  },
  {
    name: "clients that stall while sending do not delay other requests",
    async run(fixture) {
      await fixture.start();
      // Each client declares a 30 MB body, and sends only its first few bytes.
      for (let client = 0; client < 100; client++) {
        const { request } = fixture.client.open({ headers: { "content-length": 30e6 } });
        await new Promise((sent) => request.write('{"response":', sent));
      }
      await expectEvalSucceeds(fixture);
    },
  },
];
