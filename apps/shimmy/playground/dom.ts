// Text from a function or a student is added to the page only through these helpers, which never treat it as
// HTML.
import temml from "temml";

/**
 * Matches `$x$` or `$$x$$`, and captures the LaTeX. The LaTeX may not start or end with a space, so that "$5
 * or $6" stays as text.
 */
const MATHS = /\$\$?([^\s$](?:[^$]*[^\s$])?)\$\$?/;

export const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

export function createElement(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** Renders LaTeX as MathML, or as plain text if it is not valid. */
export function renderMaths(latex: string): Node {
  const span = createElement("span", "");
  try {
    // `maxSize` limits the sizes that the LaTeX can ask for to 10 em or 100 pt.
    temml.render(`\\displaystyle ${latex}`, span, { throwOnError: true, trust: false, maxSize: [10, 100] });
    return span;
  } catch {
    return document.createTextNode(latex);
  }
}

/**
 * Renders feedback as students see it on Lambda Feedback, the teaching platform: text between dollar signs is
 * maths, and `<br />` is a line break.
 */
export function renderFeedback(feedback: unknown): (Node | string)[] {
  if (typeof feedback !== "string") return [JSON.stringify(feedback, null, 2)];
  const parts = feedback.replaceAll("<br />", "\n").split(MATHS);
  // `split` puts the captured LaTeX at the odd indexes.
  return parts.map((part, index) => (index % 2 ? renderMaths(part) : part));
}
