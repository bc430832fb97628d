import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { WorkerOutput } from "./worker-output.ts";
import { WorkerProcess } from "./worker-process.ts";

/** Starts a worker process. `lines` returns the lines that the process has printed so far. */
async function start(command, ...args) {
  const { lines, emit } = recordEvents();
  const workerId = 1;
  const output = new WorkerOutput(emit, workerId);
  const worker = await WorkerProcess.start({ command, args, env: process.env }, output, "stdin");
  worker.stdout.on("data", (chunk) => output.write("stdout", chunk));
  // The lines are sorted, because stdout and stderr can arrive in either order.
  return { worker, lines: () => lines().sort() };
}

describe.skipIf(process.platform === "win32")("on POSIX", () => {
  test("a worker process can open /dev/stdout and /dev/stderr", async () => {
    const { worker, lines } = await start("sh", "-c", "echo a >/dev/stdout; echo b >/dev/stderr");
    expect(await worker.exited).toEqual({ exit_code: 0 });
    expect(lines()).toEqual(["a", "b"]);
  });

  test("each process's output stays separate when pipes are reused", async () => {
    const run = async (word) => {
      const { worker, lines } = await start("sh", "-c", `echo ${word}; echo ${word} >&2`);
      // The pipes are reused only once the process and all of its descendants have exited.
      await worker.treeExited;
      expect(lines()).toEqual([word, word]);
    };
    for (let round = 0; round < 5; round++)
      await Promise.all(["a", "b", "c"].map((word) => run(word + round)));
  });

  test("stopping twice is safe, and a stop timeout of 0 kills at once", async () => {
    const { worker } = await start("sleep", "600");
    await Promise.all([worker.stop(0), worker.stop(0)]);
    expect(await worker.exited).toEqual({ signal: "SIGKILL" });
  });

  test("the error for a script whose interpreter is missing mentions the #! line", async () => {
    const script = join(temporaryFolder(), "script");
    writeFileSync(script, "#!/no/such/python\n", { mode: 0o755 });
    await expect(start(script)).rejects.toThrow("the interpreter in its #! line");
  });
});
