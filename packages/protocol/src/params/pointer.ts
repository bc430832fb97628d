// JSON Pointers (RFC 6901), such as `/properties/atol`. In a key, `~` is escaped as `~0` and `/` as `~1`.

export function appendToPointer(pointer: string, key: string): string {
  return `${pointer}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

export function splitPointer(pointer: string): string[] {
  return pointer
    .split("/")
    .slice(1)
    .map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~"));
}
