import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { withFileSizeLimit } from "./file-size.ts";

test.skipIf(process.platform === "win32").each(["node", "node=24"])(
  "with a file size limit, a program named %s receives a variable whose name is not an identifier",
  (name) => {
    const path = join(temporaryFolder(), name);
    symlinkSync(process.execPath, path);
    const program = {
      command: path,
      args: ["-p", 'process.env["log.level"]'],
      env: { "log.level": "debug" },
    };
    const { command, args, env } = withFileSizeLimit(program, 2 ** 20);
    expect(execFileSync(command, args, { env, encoding: "utf8" })).toBe("debug\n");
  },
);
