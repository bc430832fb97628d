/**
 * Removes an item from a list, if it is there. The pool's long-lived lists are arrays rather than Sets. V8
 * keeps the items deleted from a long-lived Set until a full garbage collection, so a Set would keep the
 * bodies of finished requests in memory.
 */
export function remove<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  // A queue usually removes its first item, and `shift` does that more cheaply than `splice`.
  if (index === 0) list.shift();
  else if (index > 0) list.splice(index, 1);
}
