import type { Option, OptionValues } from "../settings/setting.ts";
import * as types from "../settings/value-types.ts";

/** The flags that tell `invoke` and `check` which request to send. */
export const REQUEST_OPTIONS = {
  response: {
    type: types.text("TEXT"),
    description:
      "The student's response, sent as a string. For other JSON types, give the whole request in a file.",
  },
  answer: { type: types.text("TEXT"), description: "The teacher's answer, sent as a string." },
  params: {
    type: types.text("JSON"),
    description: "The parameters for the evaluation function, as a JSON object.",
  },
  charset: {
    type: types.text("NAME"),
    description:
      "The encoding of the request file. Needed only if the file is not UTF-8 and has no byte-order mark.",
  },
} satisfies Record<string, Option>;

/** The request flags, and the request file that can replace `--response`, `--answer` and `--params`. */
export type RequestArgs = OptionValues<typeof REQUEST_OPTIONS> & { readonly file: string | undefined };
