// What starting and stopping a function's processes says about it.
import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../../settings/settings.ts";
import { startLocalClient } from "../local-client.ts";
import { type Examination, isOnStdio } from "./examination.ts";
import { type Finding, seconds } from "./findings.ts";
import { Witness } from "./witness.ts";

const LAMBDA_INIT_MS = 10_000;
const POLL_MS = 20;

/** Resolves to how long the start took, or to undefined if there was none. */
export async function examineStart({
  settings,
  caller,
  witness,
  report,
}: Examination): Promise<number | undefined> {
  const topic = "start";
  const begunAt = performance.now();
  await caller.pool.started();
  const ms = performance.now() - begunAt;
  if (!caller.pool.isReady()) {
    const message = witness.errors.at(-1) ?? "it cannot start";
    const advice = /connection/.test(message)
      ? "Listen on the address in the EVAL_RPC_ variable of the transport. If it is only slow, raise --worker-start-timeout."
      : "Run the command by hand to see why. If it reads lines and dies on an unknown method, set --rpc-framing line.";
    report({ topic, level: "fault", message, advice, output: [...new Set(witness.takeOutput())] });
    return undefined;
  }
  if (settings.interface === "file")
    report({ topic, level: "note", message: "starts for every call, which is part of each time below" });
  else if (witness.find("did not answer a ping")) {
    const advice =
      "Answer an unknown method with an error, and flush. If it is only slow, raise --worker-start-timeout.";
    report({
      topic,
      level: "warning",
      message: `did not answer a ping, so every start takes ${seconds(ms)}`,
      advice,
    });
  } else if (ms > LAMBDA_INIT_MS) {
    const advice =
      "On Lambda the first request will wait for the rest. Load large models when they are first needed.";
    report({
      topic,
      level: "warning",
      message: `took ${seconds(ms)}, longer than Lambda's 10 s for init`,
      advice,
    });
  } else report({ topic, level: "ok", message: `ready in ${seconds(ms)}, of the 10 s that Lambda allows` });
  if (witness.errors.length > 0) {
    const { ping = true, framing } = witness.fieldsOf("worker ready");
    const cause = !ping
      ? "dies on an unknown method"
      : framing === "line"
        ? "dies on a header"
        : "fails to start at times";
    const advice = !ping
      ? "Answer it with the error code -32601."
      : framing === "line"
        ? "Set --rpc-framing line."
        : undefined;
    const message = `${cause}, which cost ${witness.errors.length} restart${witness.errors.length > 1 ? "s" : ""}`;
    report({ topic: "framing", level: "warning", message, advice, output: witness.takeOutput() });
  }
  return ms;
}

export async function examineStop({ settings, caller, witness, report }: Examination): Promise<void> {
  const begunAt = performance.now();
  await caller.close();
  const { killed, framing, connections = 1 } = witness.fieldsOf("worker stopped");
  const isStdio = isOnStdio(settings);
  if (framing)
    report({
      topic: "framing",
      level: "ok",
      message: framing === "line" ? "one message a line" : "Content-Length headers",
    });
  if (Number(connections) > 3)
    report({
      topic: "connection",
      level: "note",
      message: "hangs up after every reply, and is dialled again",
    });

  const topic = "printing";
  if (witness.find("prints too fast"))
    report({
      topic,
      level: "warning",
      message: "prints faster than the log takes it",
      advice: "Print less.",
    });
  else if (isStdio && framing && witness.printed.stdout > 0) {
    const message = "prints stray text on stdout, which shimmy tells from the replies and logs";
    report({ topic, level: "note", message, advice: "Other shims cannot, so prefer stderr." });
  } else if (isStdio && framing) report({ topic, level: "ok", message: "stdout holds only replies" });

  if (settings.interface === "file") return;
  if (killed)
    report({
      topic: "stop",
      level: "warning",
      message: "did not stop when asked, and was killed",
      advice: "Exit on SIGTERM, or when stdin closes.",
    });
  else
    report({
      topic: "stop",
      level: "ok",
      message: `stopped when asked, in ${seconds(performance.now() - begunAt)}`,
    });
}

export async function examineSecondWorker(given: Settings, startMs: number): Promise<Finding> {
  const topic = "second worker";
  const witness = new Witness();
  const patience = { "worker-start-timeout": Math.max(3000, 3 * startMs), "worker-stop-timeout": 0 };
  const caller = await startLocalClient(
    { ...given, ...patience, "min-workers": 2, "max-workers": 2 },
    witness.log,
  );
  await caller.pool.started();
  witness.errors.length = 0;
  while (caller.pool.state().workers.idle < 2 && witness.errors.length === 0 && caller.pool.isReady())
    await sleep(POLL_MS);
  const works = caller.pool.state().workers.idle === 2;
  const [problem = "it cannot start"] = witness.errors;
  await caller.close();
  if (works) return { topic, level: "ok", message: "runs beside the first" };
  const advice =
    given["rpc-transport"] === "stdio"
      ? "Hold no fixed port or lock, or set --max-workers 1."
      : "Its address seems to be fixed. Listen on the one in the EVAL_RPC_ variable, or set --max-workers 1.";
  return { topic, level: "warning", message: `cannot run beside the first: ${problem}`, advice };
}
