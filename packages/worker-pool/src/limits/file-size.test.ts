import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { withFileSizeLimit } from "./file-size.ts";

// The limit is set through a shell, which may drop a variable with a dot in its name. `/usr/bin/env` restores
// the variable, but could mistake a path that contains "=" for another assignment.
test.skipIf(process.platform === "win32").each(["node", "node=24"])(
  "the file size limit passes the environment variable log.level on to a program named %s",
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
