// Scenarios for what the log says about a request's mark, and about why there was none.
import { expectEqual, expectThat } from "../harness/expect.ts";
import { parseJsonLog } from "../harness/json-log.ts";
import { evaluateRequest, postEvaluate } from "./mued-messages.ts";
import { allRequire } from "./scenario.ts";

const STUDENT_TEXT = "what the student wrote";

export const logReasons = allRequire("log-reasons", [
  {
    name: "a request's log line has the final mark and the case that matched",
    requires: ["request-log", "mued"],
    async run(fixture) {
      const program = await fixture.start();
      const cases = ["b", "a"].map((answer) => ({ answer, mark: 1 }));
      await fixture.client.evaluate("a", "a");
      await fixture.client.evaluate("z", "y", { cases });
      await fixture.client.evaluate("a", "y", { cases });
      await postEvaluate(fixture, evaluateRequest("b", "y", { cases }));
      await fixture.client.command("preview", { response: "a" });
      await fixture.client.evaluate("a", "a", { fault: "error" });
      await program.stop();
      const lines = parseJsonLog(program.log).filter((line) => "status" in line);
      expectEqual(
        "is_correct and matched_case in each line",
        lines.map((line) => `${line.is_correct ?? "-"} ${line.matched_case ?? "-"}`),
        ["true -", "false -", "true 1", "true 0", "- -", "- -"],
      );
    },
  },
  {
    name: "the log says why a request, a result or a case is invalid, without quoting the student",
    transports: ["stdio", "file"],
    requires: ["request-log"],
    async run(fixture) {
      const program = await fixture.start();
      const result = JSON.stringify({ feedback: STUDENT_TEXT });
      const paramsByReason = {
        "params must be object": [],
        "is_correct is required": { result },
        "JSON has no NaN": { result: '{"is_correct":NaN}' },
        "case 1: Missing answer field": { cases: [{ answer: 1, mark: 1 }, { mark: 1 }] },
        "case 0: error from the function": { cases: [{ answer: 1, mark: 1, params: { fault: "error" } }] },
      };
      for (const [index, params] of Object.values(paramsByReason).entries()) {
        const headers = { "x-request-id": String(index) };
        await fixture.client.post({ response: STUDENT_TEXT, answer: 0, params }, { headers });
      }
      await program.stop();
      const lines = parseJsonLog(program.log);
      for (const [index, reason] of Object.keys(paramsByReason).entries()) {
        const logged = JSON.stringify(lines.filter((line) => line.request_id === String(index)));
        expectThat(logged.includes(reason), `expected "${reason}" in ${logged}`);
      }
      expectThat(!program.log.includes(STUDENT_TEXT), "the log contains the student's response");
    },
  },
]);
