import { isMissing } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { serveForSuite, warningsFromCheck } from "../test/serve.ts";

describe.skipIf(isMissing("perl", "-MJSON::PP", "-e", "1"))("the Perl example", () => {
  // `mark` sends an eval request with a student's response and the teacher's answer, and returns the result.
  const { call, mark, send } = serveForSuite("-i", "file", "--", "perl", "examples/perl-file/function.pl");

  test.each([
    ["  isaac\n NEWTON ", "Isaac Newton", true],
    ["Isaac\u00a0Newton", "Isaac Newton", true],
    ["STRASSE", "Straße", true],
    ["AMPE\u0300RE", "Ampère", true],
    ["Ohm’s law", "Ohm's law", true],
    [42, "42", true],
    ["Ampere", "Ampère", false],
    ["IsaacNewton", "Isaac Newton", false],
    ["", "0", false],
    [".*", "Newton", false],
  ])("the response %j with the answer %j has is_correct %s", async (response, answer, correct) => {
    expect((await mark(response, answer)).is_correct).toBe(correct);
  });

  test("an answer that is not text gives an error instead of a result", async () => {
    const { error } = await mark("a", ["a"]);
    expect(error).toMatchObject({ code: "FUNCTION_ERROR", message: expect.stringContaining("must be text") });
  });

  test("passes shimmy check", async () => {
    expect(await warningsFromCheck("-i", "file", "--", "perl", "examples/perl-file/function.pl")).toEqual([]);
  });

  test("a method that it does not implement returns 501", async () => {
    expect((await send("/chat", { messages: [{ role: "USER", content: "" }] })).status).toBe(501);
  });

  test("an alternative answer in params.cases with mark 1 makes another spelling correct", async () => {
    const result = await mark("Color", "colour", { cases: [{ answer: "color", feedback: "US", mark: 1 }] });
    expect(result).toEqual({ is_correct: true, feedback: "US", matched_case: 0 });
  });

  test("previews the normalised text, and passes its healthcheck", async () => {
    expect(await call("preview", { response: " É  b" })).toEqual({ preview: "é b" });
    expect((await call("healthcheck")).tests_passed).toBe(true);
  });
});
