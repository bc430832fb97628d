/**
 * Records pool events. `emit` is a listener that appends each event to `events`. `lines()` returns the lines
 * that workers have printed so far.
 */
export function recordEvents() {
  const events = [];
  const lines = () => events.filter(({ type }) => type === "output").map(({ line }) => line);
  return { events, lines, emit: (event) => events.push(event) };
}
