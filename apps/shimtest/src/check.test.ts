// Runs `shimmy check`, which diagnoses an evaluation function, against each way in which shimtest's own
// function can misbehave. test-function/behaviour.ts describes the options that make it do so.
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { withFixture } from "./harness/with-fixture.ts";
import { readProfiles } from "./profile.ts";

const [SHIMMY_PROFILE] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);
const SHORT_TIMEOUTS = {
  FUNCTION_WORKER_SEND_TIMEOUT: "3s",
  FUNCTION_WORKER_START_TIMEOUT: "2s",
  FUNCTION_WORKER_STOP_TIMEOUT: "2s",
};
/** Makes shimmy send `response` and `answer` as top-level fields of the message. */
const FLAT_FORMAT = { FUNCTION_MESSAGE_FORMAT: "flat" };

/** Shorter than Vitest's `testTimeout`, so that the fixture can clean up and say what it was waiting for. */
const FIXTURE_TIMEOUT_MS = 100_000;

vi.setConfig({ maxConcurrency: 3, testTimeout: 120_000 });

/**
 * Each row has a transport, some options, and the level and text of a finding that `check` must report. Only
 * the level "fault" makes `check` fail. A row with the level "ok" describes an unusual but valid function.
 *
 * The options are:
 * - `behaviour`: how each worker behaves for its whole life.
 * - `callOptions`: how the function behaves when it evaluates the sample request. `check` sends these options as that request's `params`.
 * - `hasFixedAddress`: makes every worker listen at the same address.
 * - `env`: extra settings for shimmy.
 */
const MISBEHAVIOURS = [
  ["stdio", { behaviour: { exitStatusAtStart: 3 } }, "fault", /status 3.*No module named example/],
  ["ipc", { behaviour: { neverReady: true } }, "fault", /did not accept a connection.*Listen on/],
  ["stdio", { behaviour: { neverReady: true } }, "fault", /did not reply.*flush/],
  ["stdio", { behaviour: { stopsOn: "kill" } }, "warning", /did not stop when asked/],
  ["stdio", { behaviour: { stopsOn: "both" } }, "ok", /stopped when asked/],
  [
    "stdio",
    { behaviour: { framing: "strict-lines" } },
    "warning",
    /crashes on a header.*--rpc-framing line/s,
  ],
  ["stdio", { behaviour: { framing: "lenient-lines" } }, "ok", /one message per line/],
  ["tcp", { behaviour: { framing: "headers" } }, "warning", /not a header/],
  ["stdio", { behaviour: { unknownMethods: "fatal" } }, "warning", /crashes on an unknown method/],
  ["stdio", { behaviour: { unknownMethods: "ignored" } }, "warning", /did not answer a ping/],
  ["stdio", { behaviour: { lacksHealthcheck: true } }, "note", /healthcheck.*no such method/],
  ["stdio", { behaviour: { exitsAfterEval: true } }, "warning", /exits between calls/],
  ["ipc", { behaviour: { disconnectsAfterReply: true } }, "note", /closes the connection after every reply/],
  ["ipc", { behaviour: { splitsLongMessages: true } }, "fault", /large request.*Parse error/],
  ["ipc", { behaviour: { takesOverPath: true }, hasFixedAddress: true }, "warning", /second worker.*fixed/],
  [
    "tcp",
    { behaviour: { survivesFailedBind: true }, hasFixedAddress: true },
    "warning",
    /second worker.*fixed/,
  ],
  ["tcp", { behaviour: { indentsReplies: true, needsIntegerId: true } }, "ok", /generated request correct/],
  ["file", { behaviour: { flat: true }, env: FLAT_FORMAT }, "ok", /generated request correct/],
  ["stdio", { callOptions: { stdout: "Content-Length: 9\r\n\r\n" } }, "note", /other text on stdout/],
  // `check` repeats the call. The second call fills the function's 8 KB buffer, so the text reaches stdout.
  [
    "stdio",
    { behaviour: { buffersPrints: true }, callOptions: { stdout: "x".repeat(5000) } },
    "note",
    /other text/,
  ],
  [
    "stdio",
    { callOptions: { flood: { stream: "stderr", bytes: 1e6, lineBytes: 10 } } },
    "warning",
    /prints faster/,
  ],
  ["stdio", { callOptions: { fault: "error" } }, "fault", /error from the function/],
  ["stdio", { callOptions: { fault: "hang", stderr: "ValueError\n" } }, "fault", /did not reply.*ValueError/],
  ["stdio", { callOptions: { fault: "exit", status: 9 } }, "fault", /exited with status 9/],
  ["ws", { callOptions: { fault: "kill" } }, "fault", /out of memory/],
  ["ipc", { callOptions: { fault: "disconnect" } }, "fault", /hung up.*Catch the exception/],
  ["http", { callOptions: { result: '{"is_correct":"yes"}' } }, "fault", /is_correct must be boolean/],
  ["stdio", { callOptions: { result: '{"is_correct":true,"score":NaN}' } }, "fault", /NaN.*Return null/],
  // In the next two rows, the reply has the id 1, which is not the id of the call.
  [
    "http",
    { callOptions: { reply: '{"id":1,"result":{"is_correct":true}}' } },
    "fault",
    /id of another call/,
  ],
  [
    "stdio",
    { callOptions: { reply: '{"id":1,"result":{"is_correct":true}}' } },
    "fault",
    /not with the call's id/,
  ],
  // 40 MB is over the default limit of 32 MiB on a reply.
  [
    "stdio",
    { callOptions: { padding: 40e6 }, env: { FUNCTION_WORKER_SEND_TIMEOUT: "1m" } },
    "fault",
    /too large/,
  ],
  ["file", { callOptions: { reply: "" } }, "fault", /wrote nothing/],
  ["file", { callOptions: { status: 3 } }, "fault", /status 3/],
];

describe.concurrent("shimmy check", () => {
  for (const [transport, options, level, expectedText] of MISBEHAVIOURS) {
    test(`on ${transport}, reports a finding of level "${level}" that matches ${expectedText}`, async () => {
      const sampleFlags = options.callOptions
        ? ["--response", "a", "--answer", "a", "--params", JSON.stringify(options.callOptions)]
        : [];
      const profile = {
        ...SHIMMY_PROFILE,
        args: [...SHIMMY_PROFILE.args, "check", "--json", ...sampleFlags],
      };
      const { failure } = await withFixture(profile, transport, FIXTURE_TIMEOUT_MS, async (fixture) => {
        const behaviour = {
          ...options.behaviour,
          address: options.hasFixedAddress ? fixture.address : undefined,
        };
        const program = fixture.launch({ behaviour, env: { ...SHORT_TIMEOUTS, ...options.env } });
        const status = await program.waitForExit();
        const findings = JSON.parse(program.log).findings.filter((finding) => finding.level === level);
        const texts = findings.map(({ topic, message, output, advice }) =>
          [topic, message, output, advice].join(" "),
        );
        expect(texts, program.log).toContainEqual(expect.stringMatching(expectedText));
        expect(status, program.log).toBe(level === "fault" ? 1 : 0);
      });
      expect(failure?.message).toBeUndefined();
    });
  }
});
