// A paper is the list of questions that a run marks. It comes from a questions file, or from the flags, which
// describe a paper of one question.
import { describeInvalidValue } from "../../settings/parse-option.ts";
import { UsageError } from "../../usage-error.ts";
import { splitObject } from "./json-object.ts";
import type { MarkArgs } from "./options.ts";
import { toJson, type Values } from "./values.ts";

/** A column that the user has named. */
export interface NamedColumn {
  readonly name: string;
  /** Where the name was given, such as `--answer-column` or `paper.yaml:4`. */
  readonly source: string;
}

/** An answer that applies to many rows. */
export interface SharedAnswer {
  readonly text: string;
  readonly json: string;
}

export interface Question {
  /** Without a name, the question is called after its column. */
  readonly name: string | undefined;
  /** Without it, the column is found by its usual names. */
  readonly column: NamedColumn | undefined;
  readonly answerColumn: NamedColumn | undefined;
  readonly answer: SharedAnswer | undefined;
  /** Each field's JSON text. */
  readonly params: ReadonlyMap<string, string>;
  readonly points: number;
  readonly values: Values;
}

export interface Paper {
  /** The questions file. It is undefined for a single question, whose output has other columns. */
  readonly file: string | undefined;
  readonly questions: readonly Question[];
  /** The columns that identify a student. */
  readonly student: readonly NamedColumn[];
  /** Whether only each student's best row counts. */
  readonly countsBestAttempt: boolean;
}

/** With `--answer-file`, the caller gives that file's text as `args.answer`. */
export function paperFromFlags(args: Partial<MarkArgs>): Paper {
  const { values = "text", answer } = args;
  const answerFlag = args["answer-file"] === undefined ? "--answer" : "--answer-file";
  const named = (flag: "response-column" | "answer-column") => {
    const name = args[flag];
    return name === undefined ? undefined : { name, source: `--${flag}` };
  };
  const params = parseFlag(
    "--params",
    args.params ?? "{}",
    `a JSON object, such as '{"rtol": 0.05}'`,
    splitObject,
  );
  // `--answer "$ANSWER"` with an unset variable would otherwise mark every response incorrect.
  if (answer?.trim() === "") throw new UsageError(`${answerFlag} is empty`);
  const question = {
    name: undefined,
    column: named("response-column"),
    answerColumn: named("answer-column"),
    // With `--values text`, any answer is valid, so parsing can fail only with `--values json`.
    answer:
      answer === undefined
        ? undefined
        : parseFlag(answerFlag, answer, "JSON, because of --values json", (text) => ({
            text,
            json: toJson({ text }, values),
          })),
    params,
    points: 1,
    values,
  };
  return { file: undefined, questions: [question], student: [], countsBestAttempt: false };
}

function parseFlag<T>(flag: string, text: string, expected: string, parse: (text: string) => T): T {
  try {
    return parse(text);
  } catch (cause) {
    throw new UsageError(describeInvalidValue(flag, text, expected), { cause });
  }
}
