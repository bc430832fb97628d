// The flags with which `mark` and `test` choose how their requests are evaluated.
import type { FlagValues, Option, OptionValues } from "../../settings/setting.ts";
import { readRemoteSettings, readSettings, type Settings } from "../../settings/settings.ts";
import * as types from "../../settings/value-types.ts";

export const CLIENT_OPTIONS = {
  url: {
    type: types.url(["https", "http"]),
    description: "Call a deployed function, with the key in AUTH_KEY.",
  },
  repeat: {
    type: types.integer(1, 1000),
    default: "1",
    description: "Evaluate everything N times, and fail if the marks differ.",
  },
} satisfies Record<string, Option>;

export type ClientArgs = OptionValues<typeof CLIENT_OPTIONS>;

export const readClientSettings = (flags: FlagValues, { url }: ClientArgs): Settings =>
  url === undefined ? readSettings(flags) : readRemoteSettings(flags);
