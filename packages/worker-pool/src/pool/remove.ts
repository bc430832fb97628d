/**
 * Removes an item from a list. The pool uses arrays and not Sets, because V8 keeps what was deleted from a
 * long-lived Set reachable until a full garbage collection, which would keep requests' bodies in memory.
 */
export function remove<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  if (index === 0) list.shift();
  else if (index > 0) list.splice(index, 1);
}
