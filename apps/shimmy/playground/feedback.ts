// Renders the text of feedback and previews. Nothing here treats a string as HTML.
import temml from "temml";
import { createElement } from "./dom.ts";

/** Whichever of these starts first wins, so a dollar sign inside code is never maths. */
const MARKUP = new RegExp(
  [
    // Markdown's fenced code, inline code and indented code, and HTML's code.
    /(?<fence>```+|~~~+)[^\n`]*\n(?<fenced>.*?)\n?[ \t]*(?:\k<fence>|$)/,
    /(?<ticks>`+)(?<inlineCode>[^`\n]+)\k<ticks>/,
    /(?<=^|\n\n)(?<indented>(?:(?: {4}|\t)[^\n]*(?:\n+|$))+)/,
    /(?<tagged><(?<tag>pre|code)>.*?<\/\k<tag>>)/,
    /(?<escapedDollar>\\\$)/,
    /\$\$(?<block>(?:\\.|[^\\$])+)\$\$/,
    // Inline maths has no space just inside its dollar signs, and no digit after them. So "$5 or $6" and
    // "$5-$6" are text.
    /\$(?<inline>(?!\s)(?:\\.|[^\\$\n`])+)(?<!\s)\$(?!\d)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gs",
);

/** Renders LaTeX as MathML. If the LaTeX is not valid, returns `source` as plain text. */
export function renderMaths(latex: string, source = latex, isBlock = false): Node | string {
  const span = createElement("span", isBlock ? "formula block" : "formula");
  try {
    // The LaTeX is untrusted. `trust: false` disables commands such as `\href`. `maxSize` caps each length
    // in the LaTeX at 10 em for relative units, and at 100 pt for absolute units.
    temml.render(isBlock ? latex : `\\displaystyle ${latex}`, span, {
      displayMode: isBlock,
      throwOnError: true,
      trust: false,
      maxSize: [10, 100],
    });
    return span;
  } catch {
    return source;
  }
}

/**
 * Renders feedback as students see it on Lambda Feedback, the teaching platform: text between dollar signs is
 * maths, and `<br />` is a line break. Feedback that is not a string is shown as JSON.
 */
export function renderFeedback(feedback: unknown): (Node | string)[] {
  if (typeof feedback !== "string") return [JSON.stringify(feedback, null, 2)];
  const plainText = (start: number, end?: number) => feedback.slice(start, end).replaceAll("<br />", "\n");
  const nodes: (Node | string)[] = [];
  let end = 0;
  for (const match of feedback.matchAll(MARKUP)) {
    nodes.push(plainText(end, match.index));
    end = match.index + match[0].length;
    nodes.push(renderMarkup(match, feedback.slice(end, end + 3)));
  }
  return [...nodes, plainText(end)];
}

function renderMarkup({ 0: source, groups = {} }: RegExpExecArray, textAfter: string): Node | string {
  const { fenced, inlineCode, indented, tagged, block, inline } = groups;
  const code = fenced ?? inlineCode ?? indented ?? tagged;
  if (code !== undefined) return createElement("code", "", code);
  if (block) return renderMaths(block, source, true);
  if (!inline) return "$";
  // In `$HOME/$USER`, the second sign starts a variable. In `$n$th` and `$\mu$m`, it ends a formula.
  const isVariable = /^(?!th\b)[a-z_{(]/i.test(textAfter) && !/[\\^]/.test(inline);
  return isVariable ? source.replaceAll("<br />", "\n") : renderMaths(inline, source);
}
