/** Parses a log that has one JSON object on each line. Throws if any line is not JSON. */
export const parseJsonLog = (log: string) =>
  log
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
