import { describeInvalidValue } from "../../settings/parse-option.ts";
import type { FlagValues } from "../../settings/setting.ts";
import { UsageError } from "../../usage-error.ts";
import type { MarkArgs } from "./options.ts";

/** The flags that describe a single question, each with what to do instead for a paper. */
const SINGLE_QUESTION_FLAGS = {
  answer: 'give each question an "answer"',
  "answer-file": 'give each question an "answer"',
  params: 'give each question its "params"',
  values: 'give each question its "values"',
  "response-column": 'give each question its "column"',
  "answer-column": 'give each question its "answer_column"',
  "previous-column": "earlier marks come from the points in shimmy's own output",
  field: "a paper's points already include partial credit",
};

/** Rejects flags that cannot be used together. */
export function checkFlags(args: MarkArgs, flags: FlagValues, warn: (message: string) => void): void {
  if (args.questions !== undefined)
    for (const [name, advice] of Object.entries(SINGLE_QUESTION_FLAGS))
      if (flags.has(name)) throw new UsageError(`--${name} cannot be used with --questions; ${advice}`);
  // This also keeps the report from replacing any file that the run reads or writes.
  if (args.report !== undefined && !/\.html?$/i.test(args.report))
    throw new UsageError(describeInvalidValue("--report", args.report, "an .html file"));
  if (args.answer !== undefined && args["answer-file"] !== undefined)
    throw new UsageError("give --answer or --answer-file, not both");
  if (args.file === "-" && (args.questions ?? args["answer-file"]) === "-")
    throw new UsageError("only one file can come from stdin");

  // A repeated flag keeps its last value, but someone who repeats one of these may expect both to apply.
  const isRepeated = (name: string) => new Set(flags.get(name)).size > 1;
  const column = ["response-column", "answer-column"].find(isRepeated);
  if (column)
    throw new UsageError(
      `--${column} is given more than once; to mark several questions, list them in a file, and give it with --questions`,
    );
  if (isRepeated("questions"))
    throw new UsageError("--questions is given more than once; put all the questions in one file");
  for (const name of ["answer", "answer-file", "params", "previous-column", "sheet"].filter(isRepeated))
    warn(`--${name} is given more than once, so only the last one is used`);
}
