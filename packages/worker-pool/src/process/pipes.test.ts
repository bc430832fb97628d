import { join } from "node:path";
import { run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";

/** Runs `body` in a fresh process with few descriptors. `attempt` prints how many pipes it got. */
function runWithPipes(body, env = {}) {
  const script = `
    import { closeSync, openSync } from "node:fs";
    import { openPipes } from ${JSON.stringify(join(import.meta.dirname, "pipes.ts"))};
    const attempt = () => console.log(openPipes(2, console.log).length);
    console.log("start");
    ${body}`;
  const command = ['ulimit -n 200; exec "$@"', "sh", process.execPath, "--input-type=module", "-e", script];
  return run("sh", ["-c", ...command], { env }).then((output) => output.trim().split("\n").slice(1));
}

describe.skipIf(process.platform !== "linux")("on Linux", () => {
  test("a shortage of descriptors is logged once, and pipes are back when it is over", async () => {
    const lines = await runWithPipes(`
      const held = [];
      try { for (;;) held.push(openSync("/dev/null")); } catch {}
      attempt();
      attempt();
      for (const fd of held) closeSync(fd);
      attempt();`);
    expect(lines).toEqual([expect.stringMatching(/EMFILE.*\/dev\/stderr/), "0", "0", "2"]);
  });

  test("another directory stands in for a temporary directory that cannot be used", async () => {
    const lines = await runWithPipes("attempt(); attempt();", { TMPDIR: join(temporaryFolder(), "missing") });
    expect(lines).toEqual([expect.stringMatching(/missing .* is used/), "2", "2"]);
  });
});
