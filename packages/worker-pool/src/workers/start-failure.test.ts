import { expect, test } from "vitest";
import { diagnoseFailedStart } from "./start-failure.ts";

const exit = { exit_code: 3 };

test.each([
  [{ violation: { description: "used too much memory" }, exit }, "start", "memory before its first call"],
  [{ addressProblem: "lost", exit }, "start", "lost its address"],
  [{ addressProblem: "ignored", exit }, "start", "status 3"],
  [{ addressProblem: "ignored", expiredTimeoutMs: 2000 }, "start", "ignored the address"],
  [{ expiredTimeoutMs: 2000 }, "start-timeout", "it did not answer within 2"],
  [{}, "start", "closed its stdin or stdout"],
  [{ hasProcess: false }, "start", "it did not answer"],
])("the most telling fact of %j is reported", (facts, kind, message) => {
  expect(
    diagnoseFailedStart({ cause: new Error("did not answer"), hasProcess: true, ...facts }),
  ).toMatchObject({
    kind,
    error: { code: "UNAVAILABLE", message: expect.stringContaining(message) },
  });
});
