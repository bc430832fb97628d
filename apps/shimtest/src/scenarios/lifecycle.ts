// How the program under test starts the function, and how the program reports a failure to start.
import { once } from "node:events";
import { realpathSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expectEqual, expectEvalSucceeds, expectStartupFailure } from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import { ADDRESS_VARIABLE_SUFFIXES, ALL_TRANSPORTS, type SocketTransport } from "../transports.ts";
import { EXIT_INVALID_SETTING, EXIT_START_FAILURE, type Scenario } from "./scenario.ts";

export const lifecycle: Scenario[] = [
  {
    name: "the function is started with the configured arguments, working directory and environment variables",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      const { transport, folder, address } = fixture;
      // INHERITED is not a setting. The function should inherit it from the program's environment.
      const programEnv = { FUNCTION_WORKING_DIR: folder, FUNCTION_ENV: "A=1,B=x=y", INHERITED: "yes" };
      // These arguments would change if the program read them as a flag or a number, or passed them to a
      // shell.
      await fixture.start({ env: programEnv, args: ["-m", "007", "$HOME; a b"] });
      await expectEvalSucceeds(fixture);
      const { args, cwd, env } = await fixture.monitor.waitForStartOfWorker(0);
      expectEqual("the arguments", args.slice(0, 3), ["-m", "007", "$HOME; a b"]);
      expectEqual("the working directory", cwd, realpathSync(folder));
      expectEqual("the variables A, B and INHERITED", [env.A, env.B, env.INHERITED], ["1", "x=y", "yes"]);

      // Only socket transports have an address variable, so this is undefined for the others.
      const addressSuffix = ADDRESS_VARIABLE_SUFFIXES[transport as SocketTransport];
      // On the file interface, the last two arguments are the paths of the request and response files.
      const expected =
        transport === "file"
          ? { EVAL_IO: "FILE", EVAL_FILE_NAME_REQUEST: args[3], EVAL_FILE_NAME_RESPONSE: args[4] }
          : {
              EVAL_IO: "rpc",
              EVAL_RPC_TRANSPORT: transport,
              ...(addressSuffix && { [`EVAL_RPC_${addressSuffix}`]: address }),
            };
      const actual = Object.entries(env).filter(([name]) => /^EVAL_(IO|RPC|FILE)/.test(name));
      expectEqual("the transport's variables", Object.fromEntries(actual), expected);
    },
  },
  {
    name: "an RPC worker is reused between calls, and the file interface starts a process for each call",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const pids = new Set([
        await expectEvalSucceeds(fixture),
        await expectEvalSucceeds(fixture),
        await expectEvalSucceeds(fixture),
      ]);
      expectEqual("the number of processes used", pids.size, fixture.transport === "file" ? 3 : 1);
    },
  },
  {
    name: "a missing executable stops start-up, and is named in the log",
    transports: ["stdio", "file"],
    requires: ["start-checks"],
    run: (fixture) =>
      expectStartupFailure(
        fixture,
        { FUNCTION_COMMAND: "no-such-program" },
        EXIT_START_FAILURE,
        "no-such-program",
      ),
  },
  {
    name: "a command that is not executable, or a missing working directory, stops start-up and is named in the log",
    requires: ["start-checks"],
    async run(fixture) {
      const script = join(fixture.folder, "script.py");
      writeFileSync(script, "");
      await expectStartupFailure(fixture, { FUNCTION_COMMAND: script }, EXIT_START_FAILURE, "script.py");
      await expectStartupFailure(
        fixture,
        { FUNCTION_WORKING_DIR: join(fixture.folder, "nowhere") },
        EXIT_START_FAILURE,
        "nowhere",
      );
    },
  },
  {
    name: "an invalid setting stops start-up, and its value appears in the log",
    requires: ["start-checks"],
    async run(fixture) {
      await expectStartupFailure(
        fixture,
        { FUNCTION_WORKER_SEND_TIMEOUT: "soon" },
        EXIT_INVALID_SETTING,
        "soon",
      );
      await expectStartupFailure(
        fixture,
        { FUNCTION_RPC_TRANSPORT: "pigeon" },
        EXIT_INVALID_SETTING,
        "pigeon",
      );
    },
  },
  {
    name: "a port that is in use stops start-up, and is named in the log",
    async run(fixture) {
      // Occupy the port that the program will try to listen on.
      const { port } = fixture.client;
      await once(createServer().listen({ port, host: LOOPBACK, signal: fixture.signal }), "listening");
      await expectStartupFailure(fixture, {}, EXIT_START_FAILURE, String(port));
    },
  },
];
