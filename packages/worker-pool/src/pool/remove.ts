/**
 * The lists that every request passes through are arrays. A long-lived Set that is added to and deleted from
 * keeps its earlier tables, with all that they held, until a full collection.
 */
export function remove<T>(list: T[], item: T): void {
  const at = list.indexOf(item);
  if (at === 0) list.shift();
  else if (at > 0) list.splice(at, 1);
}
