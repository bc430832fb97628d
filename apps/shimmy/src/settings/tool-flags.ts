import type { Setting } from "./table.ts";
import * as values from "./values.ts";

interface ToolFlag extends Pick<Setting, "kind" | "about"> {
  readonly commands: readonly string[];
}

const commands = ["invoke", "check"];

/** What to send, which differs from run to run. So unlike settings, these have no variables. */
export const TOOL_FLAGS = {
  response: {
    commands,
    kind: values.text("TEXT"),
    about: "The student's response, as a string. For other JSON, give a file.",
  },
  answer: { commands, kind: values.text("TEXT"), about: "The teacher's answer, as a string." },
  params: { commands, kind: values.text("JSON"), about: "The params, as a JSON object." },
  charset: {
    commands,
    kind: values.text("NAME"),
    about: "The file's encoding, if it is not UTF-8 and has no byte-order mark.",
  },
  json: { commands: ["check"], kind: values.onOrOff, about: "Print check's findings as JSON." },
} satisfies Record<string, ToolFlag>;

export type ToolFlagName = keyof typeof TOOL_FLAGS;
