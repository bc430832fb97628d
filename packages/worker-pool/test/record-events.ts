/**
 * Returns `emit`, a listener for pool events, and `events`, the list of those that it has received. `lines()`
 * returns the lines that workers have printed so far.
 */
export function recordEvents() {
  const events = [];
  const lines = () => events.filter(({ type }) => type === "output").map(({ line }) => line);
  return { events, lines, emit: (event) => events.push(event) };
}
