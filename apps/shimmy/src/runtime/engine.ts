// V8 flags for a small server that shares its machine with the evaluation function. Under a load of small
// requests, the heap flags cut peak memory by about 30% and the compiler flags by another 15%. V8 may remove
// flags in any release, so engine.test.ts checks them against the pinned version of Node. The flags are set
// after start-up, because changing any flag makes V8 reject the code caches of Node's own modules.

export const HEAP_FLAGS = "--semi-space-growth-factor=1 --heap-growing-percent=50";
export const COMPILER_FLAGS = "--no-maglev --invocation-count-for-turbofan=400";

/** The compiler flags are set only on Node 24, where they were measured. Other versions may lack them. */
let shouldSetCompilerFlags = Number.parseInt(process.versions.node, 10) === 24;

function setFlags(flags: string): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(flags);
}

/** Stops V8 from growing the heap by 50 to 100 MB under steady load. The function needs that memory more. */
export function keepHeapSmall(): void {
  setFlags(HEAP_FLAGS);
}

/**
 * Makes V8 skip its mid-tier compiler, Maglev, and use its optimising compiler, TurboFan, earlier. Call this
 * only after the first request, which runs set-up code that is not worth optimising. Further calls do
 * nothing.
 */
export function optimiseEarly(): void {
  if (shouldSetCompilerFlags) setFlags(COMPILER_FLAGS);
  shouldSetCompilerFlags = false;
}
