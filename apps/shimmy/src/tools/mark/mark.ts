import { escapeControlCharacters } from "../../logging/formats.ts";
import { loadParamsSchema } from "../../runtime/params-schema.ts";
import { listenForStopSignals } from "../../runtime/stop-signals.ts";
import { keepHeapSmall } from "../../runtime/v8-flags.ts";
import type { FlagValues } from "../../settings/setting.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { readClientSettings } from "../clients/options.ts";
import { Terminal } from "../terminal.ts";
import { readAnswerFile } from "./answer-file.ts";
import { checkFlags } from "./check-flags.ts";
import { type ClassFile, readClassFile } from "./class-file.ts";
import { scoreHeaderCandidate } from "./columns.ts";
import { type Functions, startFunctions } from "./functions.ts";
import { type ClassSource, openClassSource } from "./input/class-source.ts";
import type { MarkArgs } from "./options.ts";
import { type Output, openOutput } from "./output/output.ts";
import type { ReportFile } from "./output/report-file.ts";
import { type Paper, paperFromFlags } from "./paper.ts";
import { checkParams } from "./questions/check-params.ts";
import { settingsOfQuestions } from "./questions/question-settings.ts";
import { SeveralQuestionsError } from "./questions/starter.ts";
import { runJob } from "./run.ts";

interface Plan {
  readonly paper: Paper;
  /** The settings of each question's function. They differ only in what they run. */
  readonly settingsByQuestion: readonly Settings[];
  /** Makes the checks that need both the paper and the class file. */
  check?(input: ClassFile): Promise<void>;
}

/**
 * Runs `shimmy mark`, which marks every row of a class file (a table of students' responses) and writes the
 * rows with their marks. Resolves to the exit status.
 */
export async function mark(args: MarkArgs, flags: FlagValues): Promise<number> {
  const terminal = new Terminal();
  const warn = (message: string) => terminal.printLine(`shimmy: ${message}`);
  checkFlags(args, flags, warn);
  const { paper, settingsByQuestion, check } = await readPlan(args, flags, warn);
  const [settings] = settingsByQuestion as [Settings];
  keepHeapSmall();
  const source = await openClassSource(args);
  let output: Output | undefined;
  let report: ReportFile | undefined;
  let functions: Functions | undefined;
  try {
    const input = await readInput(source, paper, args, settings, warn);
    await check?.(input);
    const signals = listenForStopSignals();
    output = await openOutput(args.output, input, source.stats, terminal);
    if (args.report !== undefined) {
      const { openReportFile } = await import("./output/report-file.ts");
      report = await openReportFile(args.report, args.file, input, source.stats);
    }
    // A record has a null answer only if the server accepted it.
    const functionSettings = input.layout.isRecord
      ? [{ ...settings, "allow-null-answer": true }]
      : settingsByQuestion;
    functions = await startFunctions(functionSettings, args, terminal);
    return await runJob({ args, flags, settings, input, output, report, functions, terminal }, signals);
  } finally {
    await output?.close();
    await report?.close();
    await functions?.close();
    await source.close();
    await terminal.flush();
  }
}

async function readPlan(args: MarkArgs, flags: FlagValues, warn: (message: string) => void): Promise<Plan> {
  if (args.questions === undefined) {
    const settings = readClientSettings(flags, args);
    const file = args["answer-file"];
    const answer =
      file === undefined ? args.answer : await readAnswerFile(file, settings["max-message-size"], warn);
    return { settingsByQuestion: [settings], paper: paperFromFlags({ ...args, answer }) };
  }
  // The YAML parser is loaded only when it is needed.
  const { readQuestionsFile } = await import("./questions/questions-file.ts");
  const paper = await readQuestionsFile(args.questions, warn);
  const settingsByQuestion = settingsOfQuestions(paper, flags, args);
  async function check({ layout }: ClassFile): Promise<void> {
    for (const settings of new Set(settingsByQuestion)) {
      // If the rows have params of their own, a question's params need not be complete.
      const schema =
        layout.params === undefined ? await loadParamsSchema(settings["params-schema"]) : undefined;
      for (const [index, question] of paper.questions.entries())
        if (settingsByQuestion[index] === settings) checkParams(question, schema);
    }
  }
  return { paper, settingsByQuestion, check };
}

/** Reads the class file, and puts its name before each notice and error. */
async function readInput(
  source: ClassSource,
  paper: Paper,
  args: MarkArgs,
  settings: Settings,
  warn: (message: string) => void,
): Promise<ClassFile> {
  const name = args.file === "-" ? "stdin" : args.file;
  try {
    return await readClassFile(source, paper, args, {
      maxRowBytes: settings["max-message-size"],
      allowNullAnswer: settings["allow-null-answer"],
      scoreHeaderCandidate: (names) => scoreHeaderCandidate(names, paper),
      onNotice: (message) => warn(`${name}: ${message}`),
    });
  } catch (cause) {
    if (!(cause instanceof UsageError)) throw cause;
    const starter =
      cause instanceof SeveralQuestionsError
        ? `. You can start paper.yaml from this:\n\n${cause.starter}`
        : "";
    throw new UsageError(escapeControlCharacters(`${name}: ${cause.message}`) + starter, { cause });
  }
}
