// Helpers that build the playground's elements. They never treat a string as HTML, so they are safe for text
// from an evaluation function or a student.

export const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

export function createElement(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** Shows text in an element, or hides the element if there is no text. */
export function showOrHide(id: string, text = ""): void {
  Object.assign(byId(id), { textContent: text, hidden: text === "" });
}
