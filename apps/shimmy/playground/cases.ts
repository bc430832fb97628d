import { byId } from "./dom.ts";

/**
 * Adds an empty case to the form, and returns its row. A case is an alternative answer with its own feedback.
 */
export function addCaseRow(): HTMLElement {
  const row = byId<HTMLTemplateElement>("case").content.firstElementChild?.cloneNode(true) as HTMLElement;
  row.querySelector("button")?.addEventListener("click", () => {
    row.remove();
    byId("add-case").focus();
  });
  byId("cases").append(row);
  return row;
}
