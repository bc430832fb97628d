import { keepHeapSmall } from "../../commands/engine.ts";
import { untilSignal } from "../../commands/stop-signals.ts";
import type { CommandLine } from "../../settings/command-line.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../settings/usage-error.ts";
import { type Answer, startCaller } from "../caller.ts";
import { bodyFromFlags, flagOf, openInput } from "../sample.ts";
import { type NumberedBody, readBodies } from "./bodies.ts";
import { Terminal } from "./terminal.ts";

const COMMANDS = ["eval", "preview", "healthcheck"];
/** How far reading may run ahead of a slow line, for each worker. */
const LINES_AHEAD = 8;

interface Input {
  readonly bodies: AsyncIterable<NumberedBody> | NumberedBody[];
  readonly size?: number | undefined;
}

/** Sends each body through the pool, and prints the answers in order. Resolves to the exit status. */
export async function invoke(commandLine: CommandLine, settings: Settings): Promise<number> {
  const { operands } = commandLine;
  const [command = "", file, extra] = COMMANDS.includes(operands[0] ?? "") ? operands : ["eval", ...operands];
  if (extra !== undefined)
    throw new UsageError(
      `unexpected argument ${JSON.stringify(extra)}; use: invoke [${COMMANDS.join("|")}] [FILE]`,
    );
  const { bodies, size } = await inputOf(commandLine, command, file, settings["max-message-size"]);
  const terminal = new Terminal();
  const caller = await startCaller(settings, terminal.log);
  keepHeapSmall();

  const totals = { done: 0, failed: 0, bytes: 0 };
  async function print({ line, bytes }: NumberedBody, { body, error }: Answer): Promise<void> {
    if (error && line) terminal.say(`shimmy: line ${line}: ${error.summary}`);
    terminal.beforeAnswer();
    const text = error && line ? [Buffer.from(`{"line":${line},`), body.subarray(1)] : [body];
    await new Promise<void>((resolve, reject) =>
      process.stdout.write(Buffer.concat([...text, Buffer.from("\n")]), (failure) =>
        failure ? reject(failure) : resolve(),
      ),
    );
    totals.done++;
    if (error) totals.failed++;
    totals.bytes += bytes.length + 1;
    if (totals.done > 1) terminal.draw(totals.done, totals.failed, size && totals.bytes / size);
  }

  async function markAll(): Promise<number> {
    const printing: Promise<void>[] = [];
    for await (const body of bodies) {
      const answer = caller.ask({ command, body: body.bytes, charset: flagOf(commandLine, "charset") });
      const printed = Promise.all([answer, printing.at(-1)]).then(([ready]) => print(body, ready));
      // Its failure is heard below, when its turn comes.
      printed.catch(() => {});
      if (printing.push(printed) > LINES_AHEAD * settings["max-workers"]) await printing.shift();
    }
    await printing.at(-1);
    if (totals.done > 1) terminal.say(`shimmy: ${totals.done} done, ${totals.failed} failed`);
    return totals.failed > 0 ? 1 : 0;
  }

  process.stdout.on("error", () => {});
  try {
    return await untilSignal(markAll());
  } catch (error) {
    // A reader such as `head` has had enough.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE")
      terminal.say(`shimmy: ${(error as Error).message}`);
    return 1;
  } finally {
    await caller.close();
    await terminal.flush();
  }
}

async function inputOf(
  commandLine: CommandLine,
  command: string,
  file: string | undefined,
  maxBytes: number,
): Promise<Input> {
  const given =
    bodyFromFlags(commandLine, file) ?? (command === "healthcheck" ? Buffer.from("{}") : undefined);
  if (given) return { bodies: [{ bytes: given }] };
  if (file === undefined && process.stdin.isTTY)
    throw new UsageError("nothing to send: give --response and --answer, or a file");
  const { stream, size } = await openInput(file ?? "-");
  return { bodies: readBodies(stream, maxBytes, /\.(jsonl|ndjson)$/i.test(file ?? "")), size };
}
