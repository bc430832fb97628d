import type { Logger } from "@shimmy/protocol";
import { pino } from "pino";
import type { Settings } from "../settings/settings.ts";
import { printable, readableLine } from "./readable-line.ts";
import { Sink } from "./sink.ts";

export interface Logging {
  readonly log: Logger;
  flush(): Promise<void>;
}

export function startLogging(settings: Pick<Settings, "log-level" | "log-format">): Logging {
  const sink = new Sink(process.stderr, (lines) =>
    log.warn({ lines }, "the log's reader is slow, so lines were dropped"),
  );
  const format =
    settings["log-format"] === "production"
      ? (line: string) => `${printable(line.slice(0, -1))}\n`
      : readableLine;
  const log: Logger = pino(
    {
      level: settings["log-level"] === "panic" ? "fatal" : settings["log-level"],
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write: (line) => sink.write(format(line)) },
  );
  return { log, flush: () => sink.flush() };
}
