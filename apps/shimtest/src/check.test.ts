// `shimmy check` against each way in which the test function can misbehave.
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { attempt } from "./harness/attempt.ts";
import { readProfiles } from "./profile.ts";

const [shimmy] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);
const QUICKLY = {
  FUNCTION_WORKER_SEND_TIMEOUT: "3s",
  FUNCTION_WORKER_START_TIMEOUT: "2s",
  FUNCTION_WORKER_STOP_TIMEOUT: "2s",
};
const FLAT = { FUNCTION_MESSAGE_FORMAT: "flat" };

vi.setConfig({ maxConcurrency: 3, testTimeout: 120_000 });

const MISBEHAVIOURS = [
  ["stdio", { traits: { exitsAtStart: 3 } }, "fault", /status 3.*the last word/],
  ["ipc", { traits: { neverReady: true } }, "fault", /did not accept a connection.*Listen on/],
  ["stdio", { traits: { neverReady: true } }, "fault", /did not reply.*flush/],
  ["stdio", { traits: { stopsOn: "kill" } }, "warning", /did not stop when asked/],
  ["stdio", { traits: { stopsOn: "both" } }, "ok", /stopped when asked/],
  ["stdio", { traits: { framing: "strict-lines" } }, "warning", /dies on a header.*--rpc-framing line/s],
  ["stdio", { traits: { framing: "lenient-lines" } }, "ok", /one message a line/],
  ["tcp", { traits: { framing: "headers" } }, "warning", /not a header/],
  ["stdio", { traits: { unknownMethods: "fatal" } }, "warning", /dies on an unknown method/],
  ["stdio", { traits: { unknownMethods: "ignored" } }, "warning", /did not answer a ping/],
  ["stdio", { traits: { lacksHealthcheck: true } }, "note", /healthcheck.*no such method/],
  ["stdio", { traits: { exitsAfterEval: true } }, "warning", /exits between calls/],
  ["ipc", { traits: { hangsUpAfterReply: true } }, "note", /hangs up after every reply/],
  ["ipc", { traits: { smallReads: true } }, "fault", /large request.*Parse error/],
  ["ipc", { traits: { takesOverPath: true }, hasFixedAddress: true }, "warning", /second worker.*fixed/],
  ["tcp", { traits: { survivesFailedBind: true }, hasFixedAddress: true }, "warning", /second worker.*fixed/],
  ["tcp", { traits: { indentsReplies: true, needsIntegerId: true } }, "ok", /made-up request correct/],
  ["file", { traits: { flat: true }, env: FLAT }, "ok", /made-up request correct/],
  ["stdio", { orders: { stdout: "Content-Length: 9\r\n\r\n" } }, "note", /stray text on stdout/],
  ["stdio", { traits: { buffersPrints: true }, orders: { stdout: "x".repeat(5000) } }, "note", /stray text/],
  ["stdio", { orders: { flood: { stream: "stderr", bytes: 1e6, line: 10 } } }, "warning", /prints faster/],
  ["stdio", { orders: { fault: "error" } }, "fault", /the function objects/],
  ["stdio", { orders: { fault: "hang", stderr: "ValueError\n" } }, "fault", /did not reply.*ValueError/],
  ["stdio", { orders: { fault: "exit", status: 9 } }, "fault", /exited with status 9/],
  ["ws", { orders: { fault: "kill" } }, "fault", /out of memory/],
  ["ipc", { orders: { fault: "hang-up" } }, "fault", /hung up.*Catch the exception/],
  ["http", { orders: { result: '{"is_correct":"yes"}' } }, "fault", /is_correct must be boolean/],
  ["stdio", { orders: { result: '{"is_correct":true,"score":NaN}' } }, "fault", /NaN.*Return null/],
  ["http", { orders: { reply: '{"id":1,"result":{"is_correct":true}}' } }, "fault", /id of another call/],
  [
    "stdio",
    { orders: { reply: '{"id":1,"result":{"is_correct":true}}' } },
    "fault",
    /not with the call's id/,
  ],
  ["stdio", { orders: { padding: 40e6 } }, "fault", /too large/],
  ["file", { orders: { reply: "" } }, "fault", /wrote nothing/],
  ["file", { orders: { status: 3 } }, "fault", /status 3/],
];

describe.concurrent("check names the cause", () => {
  for (const [wire, how, level, cause] of MISBEHAVIOURS) {
    test(`${level} on ${wire}: ${cause}`, async () => {
      const sample = how.orders
        ? ["--response", "a", "--answer", "a", "--params", JSON.stringify(how.orders)]
        : [];
      const profile = { ...shimmy, args: [...shimmy.args, "check", "--json", ...sample] };
      const { failure } = await attempt(profile, wire, 100_000, async (trial) => {
        const traits = { ...how.traits, address: how.hasFixedAddress ? trial.address : undefined };
        const program = trial.launch({ traits, env: { ...QUICKLY, ...how.env } });
        const status = await program.ended();
        const found = JSON.parse(program.log).findings.filter((finding) => finding.level === level);
        const texts = found.map(({ topic, message, output, advice }) =>
          [topic, message, output, advice].join(" "),
        );
        expect(texts, program.log).toContainEqual(expect.stringMatching(cause));
        expect(status, program.log).toBe(level === "fault" ? 1 : 0);
      });
      expect(failure?.message).toBeUndefined();
    });
  }
});
