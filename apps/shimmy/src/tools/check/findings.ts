import { escapeControlCharacters } from "../../logging/formats.ts";

/** Only a `fault` means that requests would fail. These values are part of the `--json` output. */
type Level = "ok" | "note" | "warning" | "fault";

/** One result of `shimmy check`. */
export interface Finding {
  readonly topic: string;
  readonly level: Level;
  readonly message: string;
  readonly advice?: string | undefined;
  /** The last lines that the function printed, if they may explain the finding. */
  readonly output?: readonly string[];
}

const LEVEL_WIDTH = 9;
const TOPIC_WIDTH = 15;
const MAX_OUTPUT_LINE_LENGTH = 200;

export function notChecked(topic: string, reason: string): Finding {
  return { topic, level: "note", message: `not checked, because ${reason}` };
}

export const formatSeconds = (ms: number) => `${(ms / 1000).toFixed(ms < 100 ? 3 : 1)} s`;

/** Formats a finding as a line in three columns, with the function's output and the advice below it. */
export function formatFinding({ topic, level, message, advice, output = [] }: Finding): string {
  const indent = " ".repeat(LEVEL_WIDTH + TOPIC_WIDTH);
  const heading = `${(level === "fault" ? "FAULT" : level).padEnd(LEVEL_WIDTH)}${topic.padEnd(TOPIC_WIDTH)}${message}`;
  const details = [
    ...output.map((line) => `| ${line.slice(0, MAX_OUTPUT_LINE_LENGTH)}`),
    ...(advice ? [advice] : []),
  ];
  return `${[heading, ...details.map((line) => indent + line)].map(escapeControlCharacters).join("\n")}\n`;
}
