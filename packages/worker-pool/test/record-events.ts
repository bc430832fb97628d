/** Returns a pool listener, and the list of events that it receives. */
export function recordEvents() {
  const events = [];
  const lines = () => events.filter(({ type }) => type === "output").map(({ line }) => line);
  return { events, lines, emit: (event) => events.push(event) };
}
