// A chat function that replies with the hint from `context.hints` that best matches the student's question,
// and never repeats a hint. It reports its progress, as a function that calls a language model would.

/**
 * Posts a progress event. Always await it, because shimmy drops events that arrive after the reply. Errors
 * are ignored, since the chat works without progress.
 */
async function report(message, data) {
  const url = process.env.EVAL_PROGRESS_URL;
  if (url) await fetch(url, { method: "POST", body: JSON.stringify({ message, data }) }).catch(() => {});
}

const wordsOf = (text) => new Set(text.toLowerCase().match(/[\p{L}\p{N}]{4,}/gu));

export async function chatFunction({ messages, context }) {
  await report("Reading the conversation", { messages: messages.length });
  const said = messages.filter(({ role }) => role === "ASSISTANT").map(({ content }) => content);
  const hints = [context?.hints].flat().filter((hint) => typeof hint === "string" && !said.includes(hint));

  await report("Choosing a hint", { candidates: hints.length });
  const asked = wordsOf(messages.findLast(({ role }) => role === "USER")?.content ?? "");
  const fit = (hint) => [...wordsOf(hint)].filter((word) => asked.has(word)).length;
  const [content = "I have no more hints. What have you tried so far?"] = hints.sort(
    (a, b) => fit(b) - fit(a),
  );
  return { output: { role: "ASSISTANT", content }, metadata: { hintsLeft: Math.max(0, hints.length - 1) } };
}

export function chatHealthFunction() {
  return { capabilities: { supportsChat: true, supportedLanguages: ["en"] } };
}
