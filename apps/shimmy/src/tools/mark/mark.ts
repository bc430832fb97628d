import type { FileHandle } from "node:fs/promises";
import { escapeControlCharacters } from "../../logging/formats.ts";
import { functionSpec } from "../../runtime/function-spec.ts";
import { exitStatusForSignal, listenForStopSignals } from "../../runtime/stop-signals.ts";
import { keepHeapSmall } from "../../runtime/v8-flags.ts";
import type { FlagValues } from "../../settings/setting.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { type FunctionClient, startLocalClient } from "../local-client.ts";
import { runInOrder } from "../run-in-order.ts";
import { Terminal } from "../terminal.ts";
import { isJson, readClassFile } from "./class-file.ts";
import { type Layout, scoreHeaderCandidate } from "./columns.ts";
import { openSource } from "./input/source.ts";
import { markRow, outputCells } from "./mark-row.ts";
import type { MarkArgs } from "./options.ts";
import { type Destination, openDestination } from "./output/destination.ts";
import { chooseEncoder, type Encoder, type OutputRow } from "./output/formats.ts";
import { previousMark } from "./previous-marks.ts";
import { createRequestBuilder, type RowRequest } from "./request.ts";
import { Summary } from "./summary.ts";
import type { Row, Table } from "./table.ts";

/**
 * Rows are written in batches, because writing one row takes about as long as a fast function takes to mark
 * it. Larger batches are slower, because the rows then live long enough to burden the garbage collector.
 */
const BATCH_CHARACTERS = 2 * 1024;

interface Job {
  readonly table: Table;
  readonly layout: Layout;
  readonly buildRequest: (row: Row) => RowRequest;
  readonly encoder: Encoder;
  readonly destination: Destination;
  readonly terminal: Terminal;
}

/**
 * Runs `shimmy mark`, which marks every row of a class file (a table of students' responses) and writes the
 * rows with their marks. Resolves to the exit status.
 */
export async function mark(args: MarkArgs, settings: Settings, flags: FlagValues): Promise<number> {
  const terminal = new Terminal();
  checkRepeatedFlags(flags, terminal);
  keepHeapSmall();
  const source = await openSource(args.file);
  let destination: Destination | undefined;
  let client: FunctionClient | undefined;
  try {
    const { table, layout } = await readInput(source, args, settings, terminal);
    const buildRequest = createRequestBuilder(layout, args, settings["allow-null-answer"]);
    const createEncoder = chooseEncoder(args.output, isJson(table));

    const stopSignal = listenForStopSignals().first;
    destination = await openDestination(args.output, await source.stat());
    const encoder = createEncoder(layout.outputColumns, destination.isFile, table.rowCount);
    client = await startLocalClient(functionSpec(settings), {
      onEvent: (event) => terminal.printEvent(event),
    });
    const job = { table, layout, buildRequest, encoder, destination, terminal };
    return await runJob(job, client, { args, workers: settings["max-workers"], stopSignal });
  } finally {
    // This removes unfinished output. It does nothing after a successful `commit`.
    await destination?.discard();
    await client?.close();
    await source.close();
    await terminal.flush();
  }
}

/** A repeated flag keeps its last value, but someone who repeats one of these may expect both to apply. */
function checkRepeatedFlags(flags: FlagValues, terminal: Terminal): void {
  const isRepeated = (name: string) => new Set(flags.get(name)).size > 1;
  const column = ["response-column", "answer-column"].find(isRepeated);
  if (column)
    throw new UsageError(
      `--${column} is given more than once, but a run marks one question; run shimmy mark once for each question, each time with another -o`,
    );
  for (const name of ["answer", "params", "previous-column", "sheet"].filter(isRepeated))
    terminal.printLine(`shimmy: --${name} is given more than once, so only the last one is used`);
}

/** Reads the class file, and puts its name before each notice and error. */
async function readInput(source: FileHandle, args: MarkArgs, settings: Settings, terminal: Terminal) {
  const name = args.file === "-" ? "stdin" : args.file;
  try {
    return await readClassFile(source, args, {
      maxRowBytes: settings["max-message-size"],
      allowNullAnswer: settings["allow-null-answer"],
      scoreHeaderCandidate: (names) => scoreHeaderCandidate(names, args),
      onNotice: (message) => terminal.printLine(`shimmy: ${name}: ${message}`),
    });
  } catch (cause) {
    if (!(cause instanceof UsageError)) throw cause;
    throw new UsageError(escapeControlCharacters(`${name}: ${cause.message}`), { cause });
  }
}

interface RunOptions {
  readonly args: MarkArgs;
  readonly workers: number;
  readonly stopSignal: Promise<NodeJS.Signals>;
}

/**
 * Marks the rows until they are finished or a stop signal arrives, prints the summary, and returns the exit
 * status.
 */
async function runJob(
  job: Job,
  client: FunctionClient,
  { args, workers, stopSignal }: RunOptions,
): Promise<number> {
  const { terminal, destination, layout } = job;
  const outputProblem =
    args.output === undefined ? "the output is incomplete" : `${args.output} was not written`;
  const abortController = new AbortController();
  try {
    const summaryOrSignal = await Promise.race([
      markRows(job, client, workers, abortController.signal),
      stopSignal,
    ]);
    if (typeof summaryOrSignal === "string") {
      terminal.printLine(`shimmy: interrupted, so ${outputProblem}`);
      return exitStatusForSignal(summaryOrSignal);
    }
    // Earlier output is worth more than a file of errors, such as a function that cannot start would give.
    const keepsEarlierOutput = destination.replacesContent && !summaryOrSignal.hasMarks;
    if (!keepsEarlierOutput) await destination.commit();
    if (args.output === undefined && process.stdout.isTTY) terminal.printLine("");
    for (const line of summaryOrSignal.lines(layout.previous !== undefined)) terminal.printLine(line);
    if (args.output !== undefined) terminal.printLine("");
    if (keepsEarlierOutput) {
      terminal.printLine(`shimmy: no row could be marked, so ${args.output} was left as it was`);
      return 1;
    }
    for (const notice of job.encoder.notices?.() ?? []) terminal.printLine(`shimmy: ${notice}`);
    if (args.output !== undefined) terminal.printLine(`Wrote ${args.output}`);
    return summaryOrSignal.failedCount > 0 || (args["fail-on-change"] && !summaryOrSignal.isUnchanged)
      ? 1
      : 0;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // EPIPE only means that a reader such as `head` has exited, so it needs no message.
    if (code !== "EPIPE") terminal.printLine(`shimmy: ${outputProblem}: ${message}`);
    return 1;
  } finally {
    abortController.abort();
  }
}

async function markRows(
  job: Job,
  client: FunctionClient,
  workers: number,
  signal: AbortSignal,
): Promise<Summary> {
  const { table, layout, encoder, destination, terminal } = job;
  const summary = new Summary();
  const batch: OutputRow[] = [];
  let batchCharacters = 0;
  function writeBatch(): Promise<void> {
    batchCharacters = 0;
    if (!destination.isFile) terminal.prepareForStdout();
    return destination.write(encoder.encode(batch.splice(0)));
  }

  await destination.write(encoder.start);
  await runInOrder(table.rows(), {
    workers,
    run: (row) => markRow(row, job.buildRequest, client),
    async onResult(row, result) {
      signal.throwIfAborted();
      summary.add(row.number, result, previousMark(row, layout));
      const cells = outputCells(row, result, layout);
      batch.push(cells);
      for (const cell of cells) batchCharacters += (cell?.text.length ?? 0) + 1;
      if (batchCharacters >= BATCH_CHARACTERS) await writeBatch();
      terminal.showProgress(summary.rowCount, summary.failedCount, summary.rowCount / table.rowCount);
    },
  });
  await writeBatch();
  if (encoder.end) await destination.write(await encoder.end());
  return summary;
}
