// Reads the file that `--questions` names. Every mistake is an error with its line.
import { isScalar, type Node } from "yaml";
import { UsageError } from "../../../usage-error.ts";
import { plainScalarToJson } from "../../test/scalars.ts";
import { readYamlText } from "../../test/test-file.ts";
import { YamlReader } from "../../test/yaml-reader.ts";
import { normalize } from "../columns.ts";
import { joinObject } from "../json-object.ts";
import type { NamedColumn, Paper, Question, SharedAnswer } from "../paper.ts";
import { readNumber, roundPoints } from "../points.ts";
import { toJson, type Values } from "../values.ts";

const PAPER_KEYS = ["student", "attempts", "questions"];
const QUESTION_KEYS = ["name", "column", "answer", "answer_column", "points", "params", "handler", "values"];
const CASE_KEYS = ["answer", "feedback", "mark", "params"];
/** A workbook must have room for each question's input and output columns. */
const MAX_QUESTIONS = 2000;
/** Up to this many points for each question, totals are exact. */
const MAX_POINTS = 1_000_000;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

export interface FileQuestion extends Question {
  readonly column: NamedColumn;
  /** The handler as it is written in the file. Without one, the command's own function marks the question. */
  readonly handler: string | undefined;
  /**
   * Creates an error at the line of a value, which `path` names as in `["params", "cases", "0"]`. If there is
   * no such value, the line is that of the nearest one around it.
   */
  errorAt(path: readonly string[], problem: string): UsageError;
}

export interface QuestionsFile extends Paper {
  readonly file: string;
  readonly questions: readonly FileQuestion[];
}

export async function readQuestionsFile(
  file: string,
  warn: (message: string) => void,
): Promise<QuestionsFile> {
  return parseQuestionsFile(file, await readYamlText(file, warn));
}

export function parseQuestionsFile(file: string, text: string): QuestionsFile {
  if (text.includes("\0")) throw new UsageError(`${file} is not a YAML file in UTF-8 or UTF-16`);
  return new QuestionsReader(file, text).read();
}

class QuestionsReader {
  readonly #file: string;
  readonly #yaml: YamlReader;

  constructor(file: string, text: string) {
    this.#file = file;
    this.#yaml = new YamlReader(file, text, {
      itemName: "question or case",
      // In a test file, `1e-3` is text, as it is for PyYAML. A tolerance that is written that way is a number.
      plainScalarToJson: (scalar) => (JSON_NUMBER.test(scalar) ? scalar : plainScalarToJson(scalar)),
    });
  }

  read(): QuestionsFile {
    const yaml = this.#yaml;
    // In a test file this is only a warning. Here, a misread answer would give a whole class the wrong mark.
    const [misreadLatex] = yaml.warnings;
    if (misreadLatex) throw new UsageError(misreadLatex);
    const [root, secondRoot] = yaml.roots;
    if (!root) throw new UsageError(`${this.#file} has no questions`);
    if (secondRoot) throw yaml.error(secondRoot, 'a second document starts here; remove the "---" above it');
    const fields = yaml.mapping(root, "a questions file", PAPER_KEYS);

    const studentNode = fields.get("student");
    const studentNodes =
      studentNode && (yaml.isScalar(studentNode) ? [studentNode] : yaml.list(studentNode, '"student"'));
    const student = (studentNodes ?? []).map((node) => this.#column(node, "student"));
    const attempts = fields.get("attempts");
    if (attempts) this.#choice(attempts, "attempts", ["best"]);
    if (attempts && student.length === 0)
      throw yaml.error(attempts, '"attempts" needs "student", the columns that identify a student');

    const list = fields.get("questions");
    const nodes = list ? yaml.list(list, '"questions"') : [];
    if (nodes.length === 0) throw yaml.error(list ?? root, 'there are no "questions"');
    if (nodes.length > MAX_QUESTIONS)
      throw yaml.error(list ?? root, `there are more than ${MAX_QUESTIONS} questions`);
    const questions = nodes.map((node) => this.#question(node));
    rejectClashes(questions);
    return { file: this.#file, questions, student, countsBestAttempt: attempts !== undefined };
  }

  #question(node: Node): FileQuestion {
    const yaml = this.#yaml;
    const fields = yaml.mapping(node, "a question", QUESTION_KEYS);
    const optional = <T>(key: string, read: (value: Node, key: string) => T) => {
      const value = fields.get(key);
      return value && read(value, key);
    };
    const column = optional("column", (value, key) => this.#column(value, key));
    if (!column) throw yaml.error(node, 'this question has no "column"');
    const answerColumn = fields.get("answer_column");
    if (answerColumn && fields.has("answer"))
      throw yaml.error(answerColumn, 'give "answer" or "answer_column", not both');
    const values = optional("values", (value, key) => this.#choice(value, key, ["text", "json"])) ?? "text";
    return {
      name: optional("name", (value, key) => this.#text(value, key).trim().replace(/\s+/g, " ")),
      column,
      answerColumn: answerColumn && this.#column(answerColumn, "answer_column"),
      answer: optional("answer", (value) => this.#answer(value, values)),
      params: optional("params", (value) => this.#params(value, values)) ?? new Map(),
      points: optional("points", (value) => this.#points(value)) ?? 1,
      values,
      handler: optional("handler", (value, key) => this.#text(value, key).trim()),
      errorAt: (path, problem) => yaml.error(yaml.nodeAt(node, path), problem),
    };
  }

  /** Returns a scalar's text as it was typed, which must not be empty. */
  #text(node: Node, key: string): string {
    // `!x` is a tag, which `text` would silently leave out. `json` rejects any tag that is not a standard one.
    if (isScalar(node) && node.tag) this.#yaml.json(node);
    const text = this.#yaml.text(node, `"${key}"`);
    if (text.trim() === "")
      throw this.#yaml.error(node, `"${key}" is empty; if it starts with # or &, put it in quotes`);
    return text;
  }

  #column(node: Node, key: string): NamedColumn {
    return { name: this.#text(node, key), source: `${this.#file}:${this.#yaml.lineOf(node)}` };
  }

  #choice<const T extends string>(node: Node, key: string, choices: readonly T[]): T {
    const text = this.#text(node, key);
    const chosen = choices.find((choice) => choice === normalize(text));
    if (chosen) return chosen;
    throw this.#yaml.error(node, `"${key}" is ${JSON.stringify(text)}; expected ${choices.join(" or ")}`);
  }

  #points(node: Node): number {
    const text = this.#text(node, "points");
    const points = readNumber({ text }, MAX_POINTS);
    if (points !== undefined && points <= MAX_POINTS) return roundPoints(points);
    throw this.#yaml.error(
      node,
      `"points" is ${JSON.stringify(text)}; expected a number from 0 to ${MAX_POINTS}, such as 2 or 0.5`,
    );
  }

  /** Reads an answer as if it were a cell. With `values: json`, it may also be a YAML list or mapping. */
  #answer(node: Node, values: Values): SharedAnswer {
    const yaml = this.#yaml;
    if (!yaml.isScalar(node)) {
      if (values === "text")
        throw yaml.error(node, '"answer" must be text; put it in quotes, or add "values: json"');
      const json = yaml.json(node);
      return { text: json, json };
    }
    const text = this.#text(node, "answer");
    try {
      return { text, json: toJson({ text }, values) };
    } catch {
      throw yaml.error(node, `"answer" is not valid JSON, which "values: json" requires`);
    }
  }

  #params(node: Node, values: Values): Map<string, string> {
    const yaml = this.#yaml;
    if (yaml.isNull(node)) return new Map();
    const toCases = (list: Node) => `[${yaml.list(list, '"cases"').map((item) => this.#case(item, values))}]`;
    const fields = [...yaml.mapping(node, '"params"')];
    return new Map(fields.map(([key, value]) => [key, key === "cases" ? toCases(value) : yaml.json(value)]));
  }

  #case(node: Node, values: Values): string {
    const yaml = this.#yaml;
    const toField = (key: string, value: Node) => {
      if (key === "answer") return this.#answer(value, values).json;
      // Feedback such as `No` is text, and not the boolean that YAML would make of it.
      const json = yaml.json(value);
      const isText = key === "feedback" && yaml.isScalar(value) && json !== "null";
      return isText ? JSON.stringify(yaml.text(value, '"feedback"')) : json;
    };
    const fields = [...yaml.mapping(node, "a case", CASE_KEYS)];
    return joinObject(fields.map(([key, value]) => [key, toField(key, value)]));
  }
}

/** Throws if two questions would write the same output column, or read one column in different ways. */
function rejectClashes(questions: readonly FileQuestion[]): void {
  const names = new Set<string>();
  const valuesByColumn = new Map<string, Values>();
  for (const { name, column, values, errorAt } of questions) {
    const shown = name ?? column.name;
    // Both "Q1" and "Q1 previous" would have the column "Q1 previous points".
    const keys = [normalize(shown), normalize(`${shown} previous`)];
    if (keys.some((key) => names.has(key)))
      throw errorAt(
        ["name"],
        `the name ${JSON.stringify(shown)} is already in use; give this question another "name"`,
      );
    if (normalize(shown).startsWith("original_"))
      throw errorAt(["name"], 'a name cannot start with "original_", which marks a renamed input column');
    for (const key of keys) names.add(key);
    if ((valuesByColumn.get(normalize(column.name)) ?? values) !== values)
      throw errorAt(["values"], 'questions that share a column must have the same "values"');
    valuesByColumn.set(normalize(column.name), values);
  }
}
