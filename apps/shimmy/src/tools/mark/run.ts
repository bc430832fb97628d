// Marks the rows of a class file, writes the output, and tells the user how that went.
import { exitStatusForSignal, type listenForStopSignals } from "../../runtime/stop-signals.ts";
import type { FlagValues } from "../../settings/setting.ts";
import type { Settings } from "../../settings/settings.ts";
import type { FunctionClient } from "../local-client.ts";
import { runInOrder } from "../run-in-order.ts";
import type { Terminal } from "../terminal.ts";
import type { ClassFile } from "./class-file.ts";
import { continueCommand } from "./continue-command.ts";
import type { Functions } from "./functions.ts";
import { createRowMarker } from "./mark-row.ts";
import type { MarkedRow } from "./marks.ts";
import type { MarkArgs } from "./options.ts";
import type { Output } from "./output/output.ts";
import type { ReportFile } from "./output/report-file.ts";
import { INTERRUPTED_ERROR } from "./request.ts";
import { Students } from "./students.ts";
import { PaperSummary } from "./summary/paper.ts";
import { formatCount, plural } from "./summary/row-groups.ts";
import { SingleSummary } from "./summary/single.ts";
import type { Summary } from "./summary/summary.ts";

export interface Job {
  readonly args: MarkArgs;
  readonly flags: FlagValues;
  readonly settings: Settings;
  readonly input: ClassFile;
  readonly output: Output;
  readonly report: ReportFile | undefined;
  readonly functions: Functions;
  readonly terminal: Terminal;
}

/** Marks the rows until they are finished or a stop signal arrives, and returns the exit status. */
export async function runJob(job: Job, signals: ReturnType<typeof listenForStopSignals>): Promise<number> {
  const { args, terminal } = job;
  const outputProblem =
    args.output === undefined ? "the output is incomplete" : `${args.output} was not written`;
  const [interruption, cancellation] = [new AbortController(), new AbortController()];
  // With an output file, the first signal saves what has been marked, and only the second gives up.
  const savesWork = args.output !== undefined;
  if (savesWork)
    void signals.first.then((signal) => {
      interruption.abort(signal);
      // An error is reported when the caller closes the functions too.
      job.functions.close().catch(() => {});
    });
  // A deployment that stops working interrupts the run too, so that the marks that it gave are not lost.
  const clients = job.functions.clients.map((client) =>
    savesWork ? abortingOnFailure(client, interruption) : client,
  );
  try {
    const marking = await Promise.race([
      markRows(job, clients, interruption.signal, cancellation.signal),
      savesWork ? signals.second : signals.first,
    ]);
    if (typeof marking === "object" && marking.unfinishedRows === 0)
      return await finish(job, marking.summary);
    const { reason } = interruption.signal;
    const failure = reason instanceof Error ? reason : undefined;
    terminal.printLine(
      failure ? `shimmy: ${outputProblem}: ${failure.message}` : `shimmy: interrupted, so ${outputProblem}`,
    );
    if (typeof marking === "object" && (!failure || marking.summary.total("evaluated") > 0)) {
      const { rowCount } = marking.summary;
      await savePartial(
        job,
        `${formatCount(rowCount - marking.unfinishedRows)} of ${plural(rowCount, "row")}`,
      );
    }
    return failure ? 1 : exitStatusForSignal(await signals.first);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // EPIPE only means that a reader such as `head` has exited, so it needs no message.
    if (code !== "EPIPE") terminal.printLine(`shimmy: ${outputProblem}: ${message}`);
    return 1;
  } finally {
    cancellation.abort();
  }
}

function abortingOnFailure(client: FunctionClient, interruption: AbortController): FunctionClient {
  const abort = (error: unknown): never => {
    interruption.abort(error);
    throw error;
  };
  return { ...client, send: (request) => client.send(request).catch(abort) };
}

/** After an interruption, the remaining rows are written without marks. A cancellation stops the writing too. */
async function markRows(
  job: Job,
  clients: readonly FunctionClient[],
  interruption: AbortSignal,
  cancellation: AbortSignal,
) {
  const { input, output, settings, terminal } = job;
  const { table, layout, results } = input;
  const students = new Students(layout);
  const summary =
    layout.paper.file === undefined
      ? new SingleSummary(layout, results)
      : new PaperSummary(layout, results, students);
  const markRow = createRowMarker(input, {
    clients,
    allowNullAnswer: settings["allow-null-answer"],
    interruption,
  });
  let [doneRows, failedRows, unfinishedRows] = [0, 0, 0];

  async function startWriting() {
    const writer = await output.start(unfinishedRows > 0);
    function add(marked: MarkedRow) {
      cancellation.throwIfAborted();
      summary.add(marked);
      job.report?.add(marked);
      return writer.add(marked);
    }
    return { add, end: writer.end };
  }

  const { spool } = output;
  let writer = spool ? undefined : await startWriting();
  await runInOrder(table.rows(), {
    workers: settings["max-workers"],
    requestsPerItem: layout.questions.length,
    run: markRow,
    async onResult(_, marked) {
      cancellation.throwIfAborted();
      students.add(marked);
      await (writer ?? spool)?.add(marked);
      if (marked.outcomes.some(({ error }) => error === INTERRUPTED_ERROR)) unfinishedRows++;
      else if (marked.outcomes.some(({ mark, isEmpty }) => !mark && !isEmpty)) failedRows++;
      if (!interruption.aborted) terminal.showProgress(++doneRows, failedRows, doneRows / table.rowCount);
    },
  });
  writer ??= await startWriting();
  for await (const marked of spool?.rows() ?? [])
    await writer.add({ ...marked, isCounted: students.isCounted(marked) });
  await writer.end();
  return { summary, unfinishedRows };
}

/** `work` names what is in the partial file. */
async function savePartial({ output, flags, terminal }: Job, work: string): Promise<void> {
  const path = await output.commitAsPartial();
  terminal.printLine(`Wrote ${work} to ${path}. To mark the rest, run:`);
  terminal.printLine(`  ${continueCommand(path, flags)}`);
}

/** Saves the output of a run that was not interrupted, prints the summary, and returns the exit status. */
async function finish(job: Job, summary: Summary): Promise<number> {
  const { args, output, terminal } = job;
  const hasMarks = summary.total("marked") > 0;
  // Earlier output is worth more than a file of errors, such as a function that cannot start would give.
  const reasonToKeep = !output.replacesContent
    ? undefined
    : hasMarks
      ? await describeFailedStart(job, summary)
      : "no row could be marked";
  if (!reasonToKeep) await output.commit();
  if (args.output === undefined && process.stdout.isTTY) terminal.printLine("");
  for (const line of [...summary.lines(), ...(job.input.table.summaryLines ?? [])]) terminal.printLine(line);
  if (args.output !== undefined || job.report) terminal.printLine("");
  if (reasonToKeep) {
    terminal.printLine(`shimmy: ${reasonToKeep}, so ${args.output} was left as it was`);
    if (summary.total("evaluated") > 0) await savePartial(job, "the other marks");
    return 1;
  }
  for (const notice of output.notices()) terminal.printLine(`shimmy: ${notice}`);
  if (args.output !== undefined) terminal.printLine(`Wrote ${args.output}`);
  if (!(await saveReport(job, hasMarks))) return 1;
  return summary.hasFailures || (args["fail-on-change"] && !summary.isUnchanged) ? 1 : 0;
}

/** Resolves to false if a report was asked for, but was not written. */
async function saveReport({ report, terminal }: Job, hasMarks: boolean): Promise<boolean> {
  if (!report) return true;
  try {
    if (report.replacesContent && !hasMarks) throw new Error("no row could be marked");
    await report.commit();
    terminal.printLine(`Wrote ${report.path}`);
    return true;
  } catch (error) {
    terminal.printLine(`shimmy: ${report.path} was not written: ${(error as Error).message}`);
    return false;
  }
}

async function describeFailedStart({ input, functions }: Job, summary: Summary): Promise<string | undefined> {
  for (const [index, { failed, evaluated }] of summary.questions.entries())
    if (failed > 0 && evaluated === 0 && !(await functions.clients[index]?.started()))
      return `the function for ${input.layout.questions[index]?.name} cannot start`;
  return undefined;
}
