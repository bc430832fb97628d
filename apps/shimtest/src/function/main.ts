// The test function. Its first argument is where the suite listens; the suite says how to behave.
import { connectToSuite } from "./control.ts";
import { Evaluator } from "./evaluator.ts";
import type { Traits } from "./orders.ts";
import { write } from "./output.ts";
import { serveAsTold } from "./serve.ts";
import { exitIfStdinEnds } from "./stdin.ts";

/** Long enough for a call to arrive first. */
const LATE_EXIT_MS = 400;

const [controlPath = "", ...args] = process.argv.slice(2);
const control = connectToSuite(controlPath);
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

function stopAs({ stopsOn = "either" }: Traits): void {
  const seen = new Set<string>();
  const see = (sign: string) => () => {
    if (seen.add(sign).size >= { either: 1, both: 2, kill: 3 }[stopsOn]) process.exit(0);
  };
  process.on("SIGTERM", see("signal"));
  if (process.env.EVAL_RPC_TRANSPORT === "stdio") process.stdin.on("end", see("end of input"));
}

async function serve(): Promise<void> {
  control.report({ event: "started", pid: process.pid, args, cwd: process.cwd(), env: process.env });
  const traits = await control.traits();
  if (traits.exitsAtStart !== undefined) {
    await write("stderr", "ModuleNotFoundError: the last word\n");
    process.exit(traits.exitsAtStart);
  }
  if (traits.neverReady) return;
  stopAs(traits);

  if (traits.exitsWithoutStdin === "before-listening") await exitIfStdinEnds();
  await serveAsTold(new Evaluator(traits, control), traits);
  control.report({ event: "listening" });
  if (traits.exitsWithoutStdin === "after-listening") await exitIfStdinEnds();
  if (traits.exitsWithoutStdin === "later") setTimeout(exitIfStdinEnds, LATE_EXIT_MS);
}

if (args[0] === "descendant") {
  process.on("SIGTERM", () => {});
  control.report({ event: "descendant" });
} else {
  await serve();
}
