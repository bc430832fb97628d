/** A logger that keeps each entry as one object. */
export function recordingLog() {
  const entries = [];
  const at = (level) => (fields, message) => entries.push({ level, ...fields, message });
  return { entries, log: { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") } };
}
