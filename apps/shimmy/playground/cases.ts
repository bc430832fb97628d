import { byId } from "./dom.ts";

/**
 * Adds an empty case to the form, and returns its row. A case is an alternative answer with its own feedback.
 */
export function addCaseRow(): HTMLElement {
  // `#case` is the template for one row, and `#cases` holds the rows. A row's only button removes the row.
  const row = byId<HTMLTemplateElement>("case").content.firstElementChild?.cloneNode(true) as HTMLElement;
  row.querySelector("button")?.addEventListener("click", () => {
    row.remove();
    // The clicked button is gone, so move the focus to keep a keyboard user's place in the form.
    byId("add-case").focus();
  });
  byId("cases").append(row);
  return row;
}
