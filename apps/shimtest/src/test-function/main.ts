// The entry point of the test function, which is the evaluation function that the program under test runs.
// The first argument is the path of the control socket, over which the suite tells this process how to
// behave.

import type { WorkerBehaviour } from "./behaviour.ts";
import { connectToSuite } from "./control.ts";
import { Evaluator } from "./evaluator.ts";
import { write } from "./output.ts";
import { serve } from "./serve.ts";
import { exitIfStdinEnds } from "./stdin.ts";

/** The delay for `exitsWhenStdinEnds: "during-call"`. It is long enough for a call to arrive first. */
const LATE_EXIT_MS = 400;

const [controlPath = "", ...args] = process.argv.slice(2);
const control = connectToSuite(controlPath);
// A write fails if the program under test has closed the pipe. The failure must not crash this process.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

/**
 * Handles the two kinds of stop request: SIGTERM and the end of stdin. `stopsOn` says whether the process
 * exits after either kind, only after both kinds, or never ("kill"), so that only SIGKILL stops it.
 */
function installStopHandlers({ stopsOn = "either" }: WorkerBehaviour): void {
  const kindsNeeded = { either: 1, both: 2, kill: Number.POSITIVE_INFINITY }[stopsOn];
  const kindsSeen = new Set<string>();
  const onStopRequest = (kind: string) => () => {
    if (kindsSeen.add(kind).size >= kindsNeeded) process.exit(0);
  };
  process.on("SIGTERM", onStopRequest("signal"));
  if (process.env.EVAL_RPC_TRANSPORT === "stdio") process.stdin.on("end", onStopRequest("end of input"));
}

async function main(): Promise<void> {
  control.report({ event: "started", pid: process.pid, args, cwd: process.cwd(), env: process.env });
  const behaviour = await control.waitForBehaviour();
  if (behaviour.exitStatusAtStart !== undefined) {
    await write("stderr", "ModuleNotFoundError: No module named example\n");
    process.exit(behaviour.exitStatusAtStart);
  }
  // The open control socket keeps the process alive after this return.
  if (behaviour.neverReady) return;
  installStopHandlers(behaviour);

  if (behaviour.exitsWhenStdinEnds === "before-listening") await exitIfStdinEnds();
  await serve(new Evaluator(behaviour, control), behaviour);
  control.report({ event: "listening" });
  if (behaviour.exitsWhenStdinEnds === "after-listening") await exitIfStdinEnds();
  if (behaviour.exitsWhenStdinEnds === "during-call") setTimeout(exitIfStdinEnds, LATE_EXIT_MS);
}

if (args[0] === "child") {
  // This process is the child that a call's `spawn` or `uses.detachedChild` option starts. The child ignores
  // SIGTERM, and idles until it is killed or the suite closes the control socket.
  process.on("SIGTERM", () => {});
  control.report({ event: "child-started" });
} else {
  await main();
}
