import { join } from "node:path";
import { run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";

/**
 * Runs `body` in a new process that may open only 200 files, and returns the lines that it prints. In `body`,
 * `openTwoPipes()` prints any warning, and then how many pipes it got.
 * The script first prints "start", so that Node sets up stdout before the descriptors run out. That line is not
 * returned.
 */
function runScript(body, env = {}) {
  const script = `
    import { closeSync, openSync } from "node:fs";
    import { openPipes } from ${JSON.stringify(join(import.meta.dirname, "pipes.ts"))};
    const openTwoPipes = () => console.log(openPipes(2, console.log).length);
    console.log("start");
    ${body}`;
  const command = ['ulimit -n 200; exec "$@"', "sh", process.execPath, "--input-type=module", "-e", script];
  return run("sh", ["-c", ...command], { env }).then((output) => output.trim().split("\n").slice(1));
}

describe.skipIf(process.platform !== "linux")("on Linux", () => {
  test("openPipes warns only once when file descriptors run out, and works again after some are freed", async () => {
    const lines = await runScript(`
      const held = [];
      try { for (;;) held.push(openSync("/dev/null")); } catch {}
      openTwoPipes();
      openTwoPipes();
      for (const fd of held) closeSync(fd);
      openTwoPipes();`);
    // The warning says that the worker gets sockets instead of pipes, and so cannot open /dev/stderr.
    expect(lines).toEqual([expect.stringMatching(/EMFILE.*\/dev\/stderr/), "0", "0", "2"]);
  });

  test("openPipes warns once and uses another directory if TMPDIR does not exist", async () => {
    const lines = await runScript("openTwoPipes(); openTwoPipes();", {
      TMPDIR: join(temporaryFolder(), "missing"),
    });
    expect(lines).toEqual([expect.stringMatching(/missing .* is used/), "2", "2"]);
  });
});
