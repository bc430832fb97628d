// Values must pass through the program under test to the function, and back, unchanged. The scenarios control
// the test function through these fields of a request's `params`:
// - `echo` returns the student's response in the result's `echo` field.
// - `echoRawMessage` returns the raw text of the call in the result's `received` field.
// - `result` replaces the whole result with the given text.

import { describeHttpResponse, expectEqual, expectResult, expectThat } from "../harness/expect.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import type { Scenario } from "./scenario.ts";

/** This text is 8 bytes in UTF-8, and includes characters that JSON must escape. */
const EIGHT_BYTES = 'é"\n\\x²';
const SIZES = { "8 B": 8, "4 KB": 4000, "4 MB": 4_000_000 };
/** `JSON.parse` and `JSON.stringify` would change these numbers and the order of the keys. */
const FRAGILE_JSON = '{"2":2.0,"1":9007199254740993,"__proto__":{"b":1e2,"a":-0.0}}';

/** Builds arrays and objects that are nested alternately, `depth` levels deep. */
function nestedValue(depth: number): unknown {
  return depth === 0
    ? "leaf"
    : depth % 2
      ? [depth, nestedValue(depth - 1)]
      : { node: nestedValue(depth - 1) };
}

/**
 * Returns a scenario in which a value must reach the function and come back unchanged. `makeValue` is a
 * function, so that a large value is built only if its scenario runs.
 */
function roundTrip(name: string, makeValue: () => unknown): Scenario {
  return {
    name,
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const sent = makeValue();
      expectResult(await fixture.client.evaluate(sent, sent, { echo: true }), {
        is_correct: true,
        echo: sent,
      });
      expectResult(await fixture.client.evaluate(sent, "other", { echo: true }), {
        is_correct: false,
        echo: sent,
      });
    },
  };
}

export const roundTrips: Scenario[] = [
  // Each of these scenarios is named after the size of the string that it sends, such as "4 KB".
  ...Object.entries(SIZES).map(([size, bytes]) => roundTrip(size, () => EIGHT_BYTES.repeat(bytes / 8))),
  roundTrip("a value that is nested 100 levels deep reaches the function and comes back unchanged", () =>
    nestedValue(100),
  ),
  {
    name: "numbers and key order in a request reach the function unchanged",
    transports: ["stdio", "file"],
    async run(fixture) {
      await fixture.start();
      const httpResponse = await fixture.client.post(
        `{"response":${FRAGILE_JSON},"answer":1,"params":{"echoRawMessage":true}}`,
      );
      const received = String(expectResult(httpResponse).received);
      expectThat(
        received.includes(FRAGILE_JSON),
        `expected the function to receive ${FRAGILE_JSON}, got ${received}`,
      );
    },
  },
  {
    name: "numbers and key order in a result reach the client unchanged",
    transports: ["stdio", "file"],
    async run(fixture) {
      await fixture.start();
      const result = `{"is_correct":false,"extra":${FRAGILE_JSON}}`;
      const httpResponse = await fixture.client.evaluate("a", "b", { result });
      expectThat(
        httpResponse.text.includes(result),
        `expected ${result}, got ${describeHttpResponse(httpResponse)}`,
      );
    },
  },
  {
    name: "the commands eval, preview and healthcheck each return the function's result",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      const { client } = fixture;
      await fixture.start();
      const httpResponses = [
        await client.command("eval", { response: "x", answer: "x" }),
        await client.command("preview", { response: "x" }),
        await client.command("healthcheck", {}),
      ] as const;
      expectResult(httpResponses[0], { is_correct: true, feedback: "from the function" });
      expectResult(httpResponses[1], { preview: { echo: "x" } });
      expectResult(httpResponses[2], { tests_passed: true });
      const commands = httpResponses.map(({ command }) => command);
      expectEqual("the commands", commands, ["eval", "preview", "healthcheck"]);
    },
  },
  {
    name: 'the responses "", 0, false and [] are marked, and not treated as missing',
    async run(fixture) {
      await fixture.start();
      for (const value of ["", 0, false, []]) {
        expectResult(await fixture.client.evaluate(value, value, { echo: true }), {
          is_correct: true,
          echo: value,
        });
      }
    },
  },
];
