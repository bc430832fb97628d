import { once } from "node:events";
import { realpathSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { ADDRESS_NAMES, type SocketWire, WIRES } from "../features.ts";
import { expectSame, expectService, expectThat } from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import type { Setup, Trial } from "../harness/trial.ts";
import type { Scenario } from "./scenario.ts";

async function expectRefusal(trial: Trial, env: Setup["env"], status: number, names: string): Promise<void> {
  const program = trial.launch({ env });
  const ending = await program.ended();
  if (trial.claims("exit-codes")) expectSame("the exit status", ending, status);
  else expectThat(ending !== 0, "the exit status is 0");
  expectThat(program.log.includes(names), `the log does not name ${names}`);
  expectThat(!/^\s+at .*:\d+/m.test(program.log), "the log holds a stack trace");
}

export const lifecycle: Scenario[] = [
  {
    name: "the function gets its arguments, folder and variables",
    wires: WIRES,
    async run(trial) {
      const { wire, folder, address } = trial;
      const settings = { FUNCTION_WORKING_DIR: folder, FUNCTION_ENV: "A=1,B=x=y", INHERITED: "yes" };
      await trial.start({ env: settings, args: ["-m", "007", "$HOME; a b"] });
      await expectService(trial);
      const { args, cwd, env } = await trial.watch.started(0);
      expectSame("the arguments", args.slice(0, 3), ["-m", "007", "$HOME; a b"]);
      expectSame("the working directory", cwd, realpathSync(folder));
      expectSame("the variables", [env.A, env.B, env.INHERITED], ["1", "x=y", "yes"]);

      const name = ADDRESS_NAMES[wire as SocketWire];
      const expected =
        wire === "file"
          ? { EVAL_IO: "FILE", EVAL_FILE_NAME_REQUEST: args[3], EVAL_FILE_NAME_RESPONSE: args[4] }
          : { EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: wire, ...(name && { [`EVAL_RPC_${name}`]: address }) };
      const given = Object.entries(env).filter(([name]) => /^EVAL_(IO|RPC|FILE)/.test(name));
      expectSame("the wire's variables", Object.fromEntries(given), expected);
    },
  },
  {
    name: "an RPC worker stays warm, and files get a fresh process",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const processes = new Set([
        await expectService(trial),
        await expectService(trial),
        await expectService(trial),
      ]);
      expectSame("processes used", processes.size, trial.wire === "file" ? 3 : 1);
    },
  },
  {
    name: "a missing executable is named at the start",
    wires: ["stdio", "file"],
    needs: ["start-checks"],
    run: (trial) => expectRefusal(trial, { FUNCTION_COMMAND: "no-such-program" }, 1, "no-such-program"),
  },
  {
    name: "a command that is not executable, or a missing folder, is named at the start",
    needs: ["start-checks"],
    async run(trial) {
      const script = join(trial.folder, "script.py");
      writeFileSync(script, "");
      await expectRefusal(trial, { FUNCTION_COMMAND: script }, 1, "script.py");
      await expectRefusal(trial, { FUNCTION_WORKING_DIR: join(trial.folder, "nowhere") }, 1, "nowhere");
    },
  },
  {
    name: "a bad setting is named at the start",
    needs: ["start-checks"],
    async run(trial) {
      await expectRefusal(trial, { FUNCTION_WORKER_SEND_TIMEOUT: "soon" }, 2, "soon");
      await expectRefusal(trial, { FUNCTION_RPC_TRANSPORT: "pigeon" }, 2, "pigeon");
    },
  },
  {
    name: "a port that is taken is named at the start",
    async run(trial) {
      const { port } = trial.client;
      await once(createServer().listen({ port, host: LOOPBACK, signal: trial.ending }), "listening");
      await expectRefusal(trial, {}, 1, String(port));
    },
  },
];
