// Runs the shell commands in every Markdown page. "Change the docs" in CONTRIBUTING.md says how each kind of
// code block is tested. src/docs-links.test.ts checks the links.
import { join } from "node:path";
import { isMissing, PYTHON_TOOLS_FOLDER } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { listPages, parsePage, readPage } from "../test/docs/pages.ts";
import { runPage } from "../test/docs/run-page.ts";

const lacksBasicPrograms = ["bash", "curl", "python3"].some((program) => isMissing(program, "--version"));
/**
 * Text that shows that a command needs a program which this machine lacks. A page is skipped if its commands
 * contain any of these strings. `isMissing` runs a command and checks for failure, so `which` and `ls` can be
 * used to look for a program without running it.
 */
const skipMarkers = [
  isMissing("perl", "-MJSON::PP", "-e", "") && "perl",
  isMissing("which", "wrk") && "shimtest bench",
  isMissing("bwrap", "--version") && "--sandbox",
  isMissing("ls", join(PYTHON_TOOLS_FOLDER, "aws-lambda-rie")) && "aws-lambda-rie",
].filter((marker) => marker !== false);

describe.skipIf(lacksBasicPrograms)("the documented commands work", { timeout: 180_000 }, () => {
  for (const page of listPages()) {
    const { blocks } = readPage(page);
    const shellBlocks = blocks.filter(({ language }) => /sh$|shell|console/.test(language));
    const cannotRun = shellBlocks.some(({ text }) => skipMarkers.some((marker) => text.includes(marker)));
    if (shellBlocks.length > 0) test.skipIf(cannotRun)(page, () => runPage(blocks));
  }
});

describe.skipIf(lacksBasicPrograms)("runPage", () => {
  /** Runs a page that has one code block. `info` is the text after the opening fence, such as `sh`. */
  const runBlock = (info: string, text: string) => runPage(parsePage(`~~~${info}\n${text}\n~~~`).blocks);

  // In a `console` block, "$ " starts a command, and the lines after the command are its expected output.
  test("keeps the working directory and variables from one command to the next", () =>
    runBlock("console", "$ mkdir a; cd a; B=b\n$ cat <<EOF\n$B\nEOF\nb\n$ basename \\\n  $PWD\na"));

  // Each row has the block's `info`, the block's text, and part of the expected error message.
  test.for([
    ["sh", "true\nfalse", "$ false"],
    ["sh", "shimmy serve missing.py", "missing.py"],
    // The block shows "b", which the command does not print. "..." stands for any other lines.
    ["console", "$ echo a\nb\n...", "$ echo a"],
    // The command prints "b", which the block does not show.
    ["console", "$ echo a; echo b\na", "$ echo a"],
    ["sh", "pnpm absent", "no such script"],
    // test/docs/commands.ts must list each pnpm command, either as skipped or as safe to run.
    ["sh", "true && pnpm --version", "Add this command"],
    ["sh", "echo https://example.invalid", "another host"],
    ['text title="../file"', "", "outside the page's folder"],
  ])("rejects the %s block %j", async ([info, text, message]) => {
    await expect(runBlock(info, text)).rejects.toThrow(message);
  });
});
