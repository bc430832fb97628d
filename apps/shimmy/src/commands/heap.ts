/**
 * Under steady load V8 lets the heap grow by 50 to 100 MB before it works harder, and the function needs
 * that memory more. Call this once started: Node's own modules load more slowly after a flag has changed.
 */
export function keepHeapSmall(): void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--optimize-for-size");
}
