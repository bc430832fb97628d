import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK_FLAGS, postAndGetResult, startProgram } from "@shimmy/tooling/testing";
import { expect } from "vitest";
import { createFolderWith } from "./handlers.ts";
import { BUNDLE } from "./serve.ts";

/** Writes `files` to a temporary folder, and runs `shimmy dev` there with one worker until the test ends. */
export async function startDev(files, args = [], [command, ...script] = [process.execPath, BUNDLE]) {
  const cwd = createFolderWith(files);
  const shimmy = startProgram(command, [...script, "dev", ...LOOPBACK_FLAGS, "-n", "1", ...args], { cwd });
  await shimmy.waitForOutput(/listening on/);
  const write = (file, text) => writeFileSync(join(cwd, file), text);
  /** Resolves to the files that have caused a restart, once there are at least `count`. */
  async function restarts(count = 0) {
    const { input } = await shimmy.waitForOutput(
      new RegExp(`(?:restarting the function.*\n[^]*?){${count}}`),
    );
    return input.match(/(?<=restarting the function +file=).*/g) ?? [];
  }
  return {
    ...shimmy,
    write,
    restarts,
    evaluate: (response = "", params = {}) => postAndGetResult(shimmy, { response, answer: "", params }),
    /** Writes a file, and expects that to cause the next restart. */
    async editAndRestart(file, text) {
      const before = await restarts();
      write(file, text);
      expect(await restarts(before.length + 1)).toEqual([...before, file]);
    },
    /** Saves a file until `pattern` is logged. A change while the function is busy may be ignored silently. */
    async saveUntil(file, pattern) {
      const saving = setInterval(write, 400, file, "# edited");
      await shimmy.waitForOutput(pattern).finally(() => clearInterval(saving));
    },
  };
}
