// Helpers that build the playground's elements. They never treat a string as HTML, so they are safe for text
// from an evaluation function or a student.
import temml from "temml";

/**
 * Matches `$x$` or `$$x$$`, and captures the LaTeX. The LaTeX must not start or end with white space, so that
 * "$5 or $6" stays as text.
 */
const MATHS = /\$\$?([^\s$](?:[^$]*[^\s$])?)\$\$?/;

export const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

export function createElement(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** Renders LaTeX as MathML, or as plain text if the LaTeX is not valid. */
export function renderMaths(latex: string): Node {
  const span = createElement("span", "");
  try {
    // The LaTeX is untrusted. `trust: false` disables commands such as `\href`. `maxSize` caps each length
    // in the LaTeX at 10 em for relative units, and at 100 pt for absolute units.
    temml.render(`\\displaystyle ${latex}`, span, { throwOnError: true, trust: false, maxSize: [10, 100] });
    return span;
  } catch {
    return document.createTextNode(latex);
  }
}

/**
 * Renders feedback as students see it on Lambda Feedback, the teaching platform: text between dollar signs is
 * maths, and `<br />` is a line break. Feedback that is not a string is shown as JSON.
 */
export function renderFeedback(feedback: unknown): (Node | string)[] {
  if (typeof feedback !== "string") return [JSON.stringify(feedback, null, 2)];
  const parts = feedback.replaceAll("<br />", "\n").split(MATHS);
  // `split` puts the captured LaTeX at the odd indexes.
  return parts.map((part, index) => (index % 2 ? renderMaths(part) : part));
}
