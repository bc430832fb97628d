// Everything that a function or a student wrote enters the page through here, and only as text or maths.
import temml from "temml";

export const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function maths(latex: string): Node {
  const span = element("span", "");
  try {
    temml.render(`\\displaystyle ${latex}`, span, { throwOnError: true, trust: false, maxSize: [10, 100] });
    return span;
  } catch {
    return document.createTextNode(latex);
  }
}

/** Feedback as the platform shows it: maths between dollar signs, and `<br />` as a new line. */
export function feedbackOf(feedback: unknown): (Node | string)[] {
  if (typeof feedback !== "string") return [JSON.stringify(feedback, null, 2)];
  const parts = feedback.replaceAll("<br />", "\n").split(/\$\$?([^\s$](?:[^$]*[^\s$])?)\$\$?/);
  return parts.map((part, index) => (index % 2 ? maths(part) : part));
}
