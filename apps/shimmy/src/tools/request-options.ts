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
  params: { type: types.text("JSON"), description: "The params, as a JSON object." },
  charset: {
    type: types.text("NAME"),
    description: "The file's encoding, if it is not UTF-8 and has no byte-order mark.",
  },
} satisfies Record<string, Option>;

/** The request flags, and the file that may be given instead of them. */
export type RequestArgs = OptionValues<typeof REQUEST_OPTIONS> & { readonly file: string | undefined };
