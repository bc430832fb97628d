import { escapeControlCharacters } from "../../../logging/formats.ts";
import { UsageError } from "../../../usage-error.ts";
import { questionNumberOf } from "../moodle.ts";

interface ResponseColumn {
  readonly name: string;
  readonly hasAnswers: boolean;
}

/** The error for a file with several response columns. It comes with a questions file to start from. */
export class SeveralQuestionsError extends UsageError {
  readonly starter: string;

  constructor(message: string, columns: readonly ResponseColumn[]) {
    super(message);
    const lines = columns.flatMap(({ name, hasAnswers }) => {
      const column = name.trim().replace(/\s+/g, " ");
      const number = questionNumberOf(column);
      return [
        `  - name: ${number === undefined ? column : `Q${number}`}`,
        `    column: ${column}`,
        ...(hasAnswers ? [] : ["    answer: ''  # fill this in"]),
        "    points: 1",
      ];
    });
    this.starter = ["questions:", ...lines].map(escapeControlCharacters).join("\n");
  }
}
