// Text from a function or a student is added to the page only through these helpers, which never treat it as
// HTML.
import temml from "temml";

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
    temml.render(`\\displaystyle ${latex}`, span, { throwOnError: true, trust: false, maxSize: [10, 100] });
    return span;
  } catch {
    return document.createTextNode(latex);
  }
}

/**
 * Renders feedback as the platform does: text between dollar signs is maths, and `<br />` is a line break.
 */
export function renderFeedback(feedback: unknown): (Node | string)[] {
  if (typeof feedback !== "string") return [JSON.stringify(feedback, null, 2)];
  const parts = feedback.replaceAll("<br />", "\n").split(/\$\$?([^\s$](?:[^$]*[^\s$])?)\$\$?/);
  return parts.map((part, index) => (index % 2 ? renderMaths(part) : part));
}
