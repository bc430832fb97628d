// A chat function that replies with the hint from `context.hints` that best matches the student's question,
// and never repeats a hint. It reports its progress, as a function that calls a language model would.

/**
 * Posts a progress event. Always await this function, because shimmy drops events that arrive after the
 * reply. Errors are ignored, since the chat works without progress.
 */
async function report(message, data) {
  const url = process.env.EVAL_PROGRESS_URL;
  if (url) await fetch(url, { method: "POST", body: JSON.stringify({ message, data }) }).catch(() => {});
}

// Words of fewer than four characters, such as "the", say little about the topic.
const wordsOf = (text) => new Set(text.toLowerCase().match(/[\p{L}\p{N}]{4,}/gu));

export async function chatFunction({ messages, context }) {
  await report("Reading the conversation", { messages: messages.length });
  const earlierReplies = messages.filter(({ role }) => role === "ASSISTANT").map(({ content }) => content);
  const hints = [context?.hints]
    .flat()
    .filter((hint) => typeof hint === "string" && !earlierReplies.includes(hint));

  await report("Choosing a hint", { candidates: hints.length });
  const questionWords = wordsOf(messages.findLast(({ role }) => role === "USER")?.content ?? "");
  const countSharedWords = (hint) => [...wordsOf(hint)].filter((word) => questionWords.has(word)).length;
  const [content = "I have no more hints. What have you tried so far?"] = hints.sort(
    (a, b) => countSharedWords(b) - countSharedWords(a),
  );
  return { output: { role: "ASSISTANT", content }, metadata: { hintsLeft: Math.max(0, hints.length - 1) } };
}

export function chatHealthFunction() {
  return { capabilities: { supportsChat: true, supportedLanguages: ["en"] } };
}
