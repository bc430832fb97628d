import { isMissing } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { serveForSuite, warningsFromCheck } from "../test/serve.ts";

/** Runs the example with the file interface, in which shimmy starts the script once for each call. */
const PERL_FLAGS = ["-i", "file", "--", "perl", "examples/perl-file/function.pl"];

describe.skipIf(isMissing("perl", "-MJSON::PP", "-e", "1"))("the Perl example", () => {
  // `mark` sends an eval request with a student's response and the teacher's answer, and returns the result.
  // `call` sends any command. Both return the whole body for an error. `send` returns the HTTP response.
  const { call, mark, send } = serveForSuite(...PERL_FLAGS);

  test.each([
    ["  isaac\n NEWTON ", "Isaac Newton", true],
    ["Isaac\u00a0Newton", "Isaac Newton", true], // U+00A0 is a no-break space.
    ["STRASSE", "Straße", true],
    ["AMPE\u0300RE", "Ampère", true], // U+0300 is a combining grave accent.
    ["Ohm’s law", "Ohm's law", true],
    [42, "42", true],
    ["Ampere", "Ampère", false],
    ["IsaacNewton", "Isaac Newton", false],
    ["", "0", false],
    [".*", "Newton", false], // The response is not treated as a regular expression.
  ])("the response %j with the answer %j has is_correct %s", async (response, answer, correct) => {
    expect((await mark(response, answer)).is_correct).toBe(correct);
  });

  test("an answer that is not text gives an error instead of a result", async () => {
    const { error } = await mark("a", ["a"]);
    expect(error).toMatchObject({ code: "FUNCTION_ERROR", message: expect.stringContaining("must be text") });
  });

  test("passes shimmy check", async () => {
    expect(await warningsFromCheck(...PERL_FLAGS)).toEqual([]);
  });

  test("a chat request gets status 501, because the example does not implement chat", async () => {
    expect((await send("/chat", { messages: [{ role: "USER", content: "" }] })).status).toBe(501);
  });

  test("a response is correct if it matches an alternative answer in params.cases with mark 1", async () => {
    const result = await mark("Color", "colour", { cases: [{ answer: "color", feedback: "US", mark: 1 }] });
    expect(result).toEqual({ is_correct: true, feedback: "US", matched_case: 0 });
  });

  test("previews the normalised text, and passes its healthcheck", async () => {
    expect(await call("preview", { response: " É  b" })).toEqual({ preview: "é b" });
    expect((await call("healthcheck")).tests_passed).toBe(true);
  });
});
