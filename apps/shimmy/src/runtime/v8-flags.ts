// Tunes V8, Node's JavaScript engine, to leave more memory for the evaluation function on the same machine.
// Under a load of small requests, the heap flags cut peak memory by about 30% and the compiler flags by
// another 15%. V8 may remove flags in any release, so v8-flags.test.ts checks them against the pinned Node.
//
// The flags are set after start-up. Changing any flag makes V8 reject the precompiled code of Node's built-in
// modules, so every module that loads afterwards loads more slowly.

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
export function makeV8OptimiseEarlier(): void {
  if (shouldSetCompilerFlags) setFlags(COMPILER_FLAGS);
  shouldSetCompilerFlags = false;
}
