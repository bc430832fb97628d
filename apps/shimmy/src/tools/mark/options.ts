import type { Option, OptionValues } from "../../settings/setting.ts";
import * as types from "../../settings/value-types.ts";
import { CLIENT_OPTIONS } from "../clients/options.ts";
import { REQUEST_OPTIONS } from "../request-options.ts";

export const MARK_OPTIONS = {
  output: {
    short: "o",
    type: types.text("FILE"),
    description: "Write to a .csv, .tsv, .xlsx or .jsonl file instead of to stdout.",
  },
  questions: {
    type: types.text("FILE"),
    description: "Mark a whole paper, whose questions are listed in this YAML file.",
  },
  report: { type: types.text("FILE"), description: "Also write a report with charts, as one .html page." },
  "only-unmarked": {
    type: types.boolean,
    default: "false",
    description: "Keep the marks that the input has, and mark only the rest.",
  },
  answer: { type: types.text("TEXT"), description: "The answer for rows that have none." },
  "answer-file": { type: types.text("FILE"), description: "Like --answer, with the text of a file." },
  params: {
    type: types.text("JSON"),
    description: "Params and cases for all rows. A row's own fields take precedence.",
  },
  "response-column": {
    type: types.text("NAME"),
    description: "The column of responses, if it is not called response.",
  },
  "answer-column": {
    type: types.text("NAME"),
    description: "The column of correct answers, if it is not called answer.",
  },
  "previous-column": {
    type: types.text("NAME"),
    description: "The column of earlier marks, if it is not called is_correct.",
  },
  field: {
    type: { ...types.argumentList, placeholder: "NAME" },
    description: "Add a column for a field of the result, such as partial_credit.",
  },
  "fail-on-change": { type: types.boolean, default: "false", description: "Exit with 1 if a mark changes." },
  compare: {
    type: types.choice(["marks", "feedback"]),
    default: "marks",
    description: "With feedback, changed feedback counts as a change too.",
  },
  ...CLIENT_OPTIONS,
  values: {
    type: types.choice(["text", "json"]),
    default: "text",
    description: "Send cells as text (the default), or parse them as JSON.",
  },
  include: {
    type: { ...types.argumentList, placeholder: "PATTERN" },
    description: "In a folder or zip file, mark only files such as '*.py'.",
  },
  sheet: { type: types.text("NAME"), description: "The workbook's sheet to read, if not the first." },
  "ignore-quotes": {
    type: types.boolean,
    description: "Read quotes as ordinary text, for a file that has no quoting.",
  },
  charset: {
    ...REQUEST_OPTIONS.charset,
    description: "The file's encoding, such as windows-1250, if accents look wrong.",
  },
} satisfies Record<string, Option>;

export type MarkArgs = OptionValues<typeof MARK_OPTIONS> & { readonly file: string };
