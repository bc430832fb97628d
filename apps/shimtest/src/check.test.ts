// Runs `shimmy check` against each way in which the test function can misbehave.
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { withFixture } from "./harness/with-fixture.ts";
import { readProfiles } from "./profile.ts";

const [shimmy] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);
const SHORT_TIMEOUTS = {
  FUNCTION_WORKER_SEND_TIMEOUT: "3s",
  FUNCTION_WORKER_START_TIMEOUT: "2s",
  FUNCTION_WORKER_STOP_TIMEOUT: "2s",
};
const FLAT = { FUNCTION_MESSAGE_FORMAT: "flat" };

vi.setConfig({ maxConcurrency: 3, testTimeout: 120_000 });

/** Each row has a transport, how the function misbehaves, and the level and text of the expected finding. */
const MISBEHAVIOURS = [
  ["stdio", { behaviour: { exitsAtStart: 3 } }, "fault", /status 3.*No module named example/],
  ["ipc", { behaviour: { neverReady: true } }, "fault", /did not accept a connection.*Listen on/],
  ["stdio", { behaviour: { neverReady: true } }, "fault", /did not reply.*flush/],
  ["stdio", { behaviour: { stopsOn: "kill" } }, "warning", /did not stop when asked/],
  ["stdio", { behaviour: { stopsOn: "both" } }, "ok", /stopped when asked/],
  ["stdio", { behaviour: { framing: "strict-lines" } }, "warning", /dies on a header.*--rpc-framing line/s],
  ["stdio", { behaviour: { framing: "lenient-lines" } }, "ok", /one message a line/],
  ["tcp", { behaviour: { framing: "headers" } }, "warning", /not a header/],
  ["stdio", { behaviour: { unknownMethods: "fatal" } }, "warning", /dies on an unknown method/],
  ["stdio", { behaviour: { unknownMethods: "ignored" } }, "warning", /did not answer a ping/],
  ["stdio", { behaviour: { lacksHealthcheck: true } }, "note", /healthcheck.*no such method/],
  ["stdio", { behaviour: { exitsAfterEval: true } }, "warning", /exits between calls/],
  ["ipc", { behaviour: { hangsUpAfterReply: true } }, "note", /hangs up after every reply/],
  ["ipc", { behaviour: { smallReads: true } }, "fault", /large request.*Parse error/],
  ["ipc", { behaviour: { takesOverPath: true }, hasFixedAddress: true }, "warning", /second worker.*fixed/],
  [
    "tcp",
    { behaviour: { survivesFailedBind: true }, hasFixedAddress: true },
    "warning",
    /second worker.*fixed/,
  ],
  ["tcp", { behaviour: { indentsReplies: true, needsIntegerId: true } }, "ok", /made-up request correct/],
  ["file", { behaviour: { flat: true }, env: FLAT }, "ok", /made-up request correct/],
  ["stdio", { callOptions: { stdout: "Content-Length: 9\r\n\r\n" } }, "note", /stray text on stdout/],
  [
    "stdio",
    { behaviour: { buffersPrints: true }, callOptions: { stdout: "x".repeat(5000) } },
    "note",
    /stray text/,
  ],
  [
    "stdio",
    { callOptions: { flood: { stream: "stderr", bytes: 1e6, line: 10 } } },
    "warning",
    /prints faster/,
  ],
  ["stdio", { callOptions: { fault: "error" } }, "fault", /error from the function/],
  ["stdio", { callOptions: { fault: "hang", stderr: "ValueError\n" } }, "fault", /did not reply.*ValueError/],
  ["stdio", { callOptions: { fault: "exit", status: 9 } }, "fault", /exited with status 9/],
  ["ws", { callOptions: { fault: "kill" } }, "fault", /out of memory/],
  ["ipc", { callOptions: { fault: "hang-up" } }, "fault", /hung up.*Catch the exception/],
  ["http", { callOptions: { result: '{"is_correct":"yes"}' } }, "fault", /is_correct must be boolean/],
  ["stdio", { callOptions: { result: '{"is_correct":true,"score":NaN}' } }, "fault", /NaN.*Return null/],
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
  [
    "stdio",
    { callOptions: { padding: 40e6 }, env: { FUNCTION_WORKER_SEND_TIMEOUT: "1m" } },
    "fault",
    /too large/,
  ],
  ["file", { callOptions: { reply: "" } }, "fault", /wrote nothing/],
  ["file", { callOptions: { status: 3 } }, "fault", /status 3/],
];

describe.concurrent("shimmy check reports the cause", () => {
  for (const [transport, options, level, cause] of MISBEHAVIOURS) {
    test(`${level} on ${transport}: ${cause}`, async () => {
      const sample = options.callOptions
        ? ["--response", "a", "--answer", "a", "--params", JSON.stringify(options.callOptions)]
        : [];
      const profile = { ...shimmy, args: [...shimmy.args, "check", "--json", ...sample] };
      const { failure } = await withFixture(profile, transport, 100_000, async (fixture) => {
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
        expect(texts, program.log).toContainEqual(expect.stringMatching(cause));
        expect(status, program.log).toBe(level === "fault" ? 1 : 0);
      });
      expect(failure?.message).toBeUndefined();
    });
  }
});
