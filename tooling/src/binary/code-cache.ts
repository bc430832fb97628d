import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { root } from "../workspace.ts";

const PATIENCE_MS = 60_000;

/** Has shimmy start and mark one answer, and leave its compiled code in the folder of its parts. */
export async function writeCodeCache(node: string, cwd: string): Promise<void> {
  const example = [node, join(root, "examples/javascript/function.mjs")];
  const args = [
    join(import.meta.dirname, "trainer.cjs"),
    "serve",
    "-H",
    "127.0.0.1",
    "-P",
    "0",
    "--",
    ...example,
  ];
  // No setting or Node option of the builder's may reach it.
  const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot };
  const shimmy = spawn(node, args, { cwd, env, stdio: ["pipe", "ignore", "pipe"], timeout: PATIENCE_MS });
  const closed = once(shimmy, "close");
  let log = "";
  for await (const line of createInterface({ input: shimmy.stderr })) {
    log += `${line}\n`;
    const url = /listening on (\S+)/.exec(line)?.[1];
    if (url)
      await fetch(url, { method: "POST", body: '{"response": 1, "answer": 1}' }).finally(() =>
        shimmy.stdin.end(),
      );
  }
  if ((await closed)[0] !== 0) throw new Error(`shimmy did not run to its end:\n${log}`);
}
