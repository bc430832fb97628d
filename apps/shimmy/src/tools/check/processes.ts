// The steps of `shimmy check` that test how the function's processes start and stop.
//
// To find out when a new stdio worker is ready, shimmy sends a ping: a call to a method that the function
// does not know. If the worker dies, the next worker gets a different handshake. By default, shimmy tries:
// 1. a ping with a Content-Length header;
// 2. a ping with the other framing, which is one message per line;
// 3. no ping.
// A pool event's `link` field describes the connection to the worker, including which handshake was used.
import type { PoolEvent } from "@shimmy/worker-pool";
import { adviceToUseHandler } from "../../runtime/advice.ts";
import type { Settings } from "../../settings/settings.ts";
import { startLocalClient } from "../local-client.ts";
import { type CheckContext, specForCheck, usesStdio } from "./context.ts";
import { isNodeStackFrame } from "./event-recorder.ts";
import { type Finding, formatSeconds } from "./findings.ts";

const LAMBDA_INIT_LIMIT_MS = 10_000;
/**
 * If shimmy opened more connections than this to one worker, the function is assumed to close the connection
 * after every reply.
 */
const MAX_USUAL_CONNECTIONS = 3;

/** Resolves to the start-up time in milliseconds, or to undefined if the function cannot start. */
export async function checkStart(context: CheckContext): Promise<number | undefined> {
  const { client, events, report } = context;
  const start = performance.now();
  const isReady = await client.started();
  const ms = performance.now() - start;
  if (!isReady) {
    report({ topic: "start", level: "fault", ...explainFailedStart(context) });
    return undefined;
  }
  report({ topic: "start", ...assessStart(context, ms) });
  if (events.last("failure")) report({ topic: "framing", level: "warning", ...explainRestarts(context) });
  return ms;
}

function explainFailedStart(context: CheckContext): Omit<Finding, "topic" | "level"> {
  const failure = context.events.last("failure");
  // Each attempt prints the same error, so only the last attempt's output is shown.
  const output = failure?.traceback?.split("\n") ?? failure?.lastOutput ?? [];
  return {
    message: failure?.message ?? "it cannot start",
    advice: adviceForFailedStart(context, output.length > 0),
    output: output.filter((line) => !isNodeStackFrame(line)),
  };
}

/**
 * Returns advice for a function that never became ready. The advice never suggests `--rpc-framing`, because a
 * function with the wrong framing still starts in the attempt without a ping, in which shimmy sends nothing.
 */
function adviceForFailedStart(
  { settings, client, events }: CheckContext,
  hasOutput: boolean,
): string | undefined {
  const failure = events.last("failure");
  // The function's source file could not be loaded, and the error itself says why.
  if (failure?.kind === "load") return undefined;
  if (failure?.kind === "start-timeout") {
    const addressAdvice = usesStdio(settings)
      ? ""
      : "Listen on the address in the transport's EVAL_RPC_* environment variable. ";
    return `${addressAdvice}If the function is only slow, raise --worker-start-timeout.`;
  }
  const handlerAdvice = failure && adviceToUseHandler(client.host.current.spec, failure);
  if (handlerAdvice) return handlerAdvice.replace(/^./, (letter) => letter.toUpperCase());
  // If the function printed anything, the report shows that output, which probably explains the failure.
  return hasOutput ? undefined : "Run the command by hand to see why.";
}

function assessStart({ settings, events }: CheckContext, ms: number): Omit<Finding, "topic"> {
  const time = formatSeconds(ms);
  if (settings.interface === "file")
    return { level: "note", message: "starts for every call, so the times below include starting" };
  if (events.last("worker-ready")?.ignoredPing) {
    return {
      level: "warning",
      message: `did not answer a ping, so every start takes ${time}`,
      advice:
        "Reply to an unknown method with an error, and flush stdout. If the function is only slow, raise --worker-start-timeout.",
    };
  }
  if (ms > LAMBDA_INIT_LIMIT_MS) {
    return {
      level: "warning",
      message: `took ${time}, longer than Lambda's 10 s for init`,
      advice:
        "On Lambda the first request will wait until the start has finished. Load large models when they are first needed.",
    };
  }
  return { level: "ok", message: `ready in ${time}, of the 10 s that Lambda allows` };
}

/** Explains why the first workers failed to start, judging by the handshake that finally worked. */
function explainRestarts({ events }: CheckContext): Omit<Finding, "topic" | "level"> {
  const { ping = true, framing } = events.last("worker-ready")?.link ?? {};
  const restarts = events.all("failure").length;
  const explain = (cause: string, advice?: string) => ({
    message: `${cause}, which cost ${restarts} restart${restarts > 1 ? "s" : ""}`,
    advice,
    output: events.takeOutput(),
  });
  if (!ping) {
    const advice = "Reply to an unknown method with the JSON-RPC error code -32601.";
    // Without a ping, shimmy cannot detect the framing, so by default it assumes Content-Length headers.
    const framingAdvice = " If the function reads one message per line, also set --rpc-framing line.";
    return explain("crashes on an unknown method", advice + (framing === "line" ? "" : framingAdvice));
  }
  if (framing === "line") return explain("crashes on a header", "Set --rpc-framing line.");
  return explain("sometimes fails to start");
}

/**
 * Stops the function and reports how it stopped. Also reports its framing, how often shimmy had to reconnect,
 * and what the function printed, because those are fully known only at the end of the run.
 */
export async function checkStop({ settings, client, events, report }: CheckContext): Promise<void> {
  const start = performance.now();
  await client.close();
  const stopped = events.last("worker-stopped");
  const { framing, connections = 1 } = stopped?.link ?? {};
  if (framing) {
    const message = framing === "line" ? "one message per line" : "Content-Length headers";
    report({ topic: "framing", level: "ok", message });
  }
  if (Number(connections) > MAX_USUAL_CONNECTIONS)
    report({
      topic: "connection",
      level: "note",
      message: "closes the connection after every reply, so shimmy reconnects",
    });

  // Only the stdio transport reports a framing.
  const repliesUseStdout = Boolean(framing);
  const topic = "printing";
  if (events.last("output-dropped")) {
    report({
      topic,
      level: "warning",
      message: "prints faster than shimmy can write its log",
      advice: "Print less.",
    });
  } else if (repliesUseStdout && events.hasPrintedToStdout) {
    const message = "prints other text on stdout, which shimmy separates from the replies and logs";
    report({ topic, level: "note", message, advice: "Other shims cannot do that, so prefer stderr." });
  } else if (repliesUseStdout) {
    report({ topic, level: "ok", message: "stdout holds only replies" });
  }

  // With the file interface, each process exits after one call, so there is no worker to stop.
  if (settings.interface === "file") return;
  if (stopped?.killed) {
    const advice = "Exit on SIGTERM, or when stdin closes.";
    report({ topic: "stop", level: "warning", message: "did not stop when asked, and was killed", advice });
  } else {
    report({
      topic: "stop",
      level: "ok",
      message: `stopped when asked, in ${formatSeconds(performance.now() - start)}`,
    });
  }
}

/**
 * Starts the function again with two workers, to see whether they can run side by side. `startMs` is the
 * start-up time that `checkStart` measured.
 */
export async function checkSecondWorker(settings: Settings, startMs: number): Promise<Finding> {
  const topic = "second worker";
  let readyWorkers = 0;
  let onEvent = (_: PoolEvent) => {};
  // This resolves to why the second worker failed, or to undefined once it is ready.
  const secondWorkerProblem = new Promise<string | undefined>((resolve) => {
    onEvent = (event) => {
      if (event.type === "worker-ready" && ++readyWorkers === 2) resolve(undefined);
      // Failures before the first worker is ready are ignored, because the pool is still trying handshakes.
      else if (event.type === "failure" && readyWorkers > 0) resolve(event.message);
    };
  });
  // A worker whose address is already in use may hang instead of exiting. To avoid a long wait, the start
  // timeout is three times the measured start-up time, but at least 3 s. The stop timeout is 0 because
  // `checkStop` has already tested stopping.
  const pool = { minWorkers: 2, maxWorkers: 2, startTimeout: Math.max(3000, 3 * startMs), stopTimeout: 0 };
  const client = await startLocalClient(specForCheck(settings, { pool }), { onEvent });
  const problem = (await client.started()) ? await secondWorkerProblem : "it cannot start";
  await client.close();
  if (problem === undefined) return { topic, level: "ok", message: "runs beside the first" };
  const advice = usesStdio(settings)
    ? "Do not use a fixed port or lock, or else set --max-workers 1."
    : "Its address seems to be fixed. Listen on the address in the transport's EVAL_RPC_* environment variable, or set --max-workers 1.";
  return { topic, level: "warning", message: `cannot run beside the first: ${problem}`, advice };
}
