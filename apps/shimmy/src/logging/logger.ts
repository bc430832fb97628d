import type { Logger } from "@shimmy/protocol";
import type { Settings } from "../settings/settings.ts";
import { type Entry, jsonLine, readableLine } from "./formats.ts";
import { Sink } from "./sink.ts";

export interface Logging {
  readonly log: Logger;
  flush(): Promise<void>;
}

/** Nothing is logged at the last two, which are the Go shim's. */
export const LOG_LEVELS = ["debug", "info", "warn", "error", "panic", "fatal"] as const;

export function startLogging(settings: Pick<Settings, "log-level" | "log-format">): Logging {
  const sink = new Sink(
    process.stderr,
    settings["log-format"] === "production" ? jsonLine : readableLine,
    (lines) => log.warn({ lines }, "the log's reader is slow, so lines were dropped"),
  );
  const isLevelEnabled = (level: Entry["level"]) =>
    LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(settings["log-level"]);
  const at = (level: Entry["level"]): Logger["info"] =>
    isLevelEnabled(level)
      ? (fields, message) => sink.write({ level, time: Date.now(), fields, message })
      : () => {};
  const log: Logger = {
    debug: at("debug"),
    info: at("info"),
    warn: at("warn"),
    error: at("error"),
    isLevelEnabled,
  };
  return { log, flush: () => sink.flush() };
}
