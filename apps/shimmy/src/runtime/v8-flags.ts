// Tunes V8, Node's JavaScript engine, to leave more memory for the evaluation function on the same machine.
// Under a load of small requests, the heap flags cut peak memory by about 30% and the compiler flags by
// another 15%. V8 may remove flags in any release, so v8-flags.test.ts checks that the project's version of
// Node accepts them.
//
// Changing any flag makes V8 reject the precompiled code of Node's built-in modules, which then load more
// slowly. The flags are therefore set after start-up, and not on Node's command line.

/** Stops the young generation from growing, and lets the old one grow by 50% between full collections. */
export const HEAP_FLAGS = "--semi-space-growth-factor=1 --heap-growing-percent=50";
export const COMPILER_FLAGS = "--no-maglev --invocation-count-for-turbofan=400";

/** The compiler flags are set only on Node 24, where they were measured. Other versions may lack them. */
let shouldSetCompilerFlags = Number.parseInt(process.versions.node, 10) === 24;

function setFlags(flags: string): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(flags);
}

/** Limits the growth of the heap. With its default flags, V8 adds 50 to 100 MB under steady load. */
export function keepHeapSmall(): void {
  setFlags(HEAP_FLAGS);
}

/**
 * Makes V8 skip its mid-tier compiler, Maglev, and use its optimising compiler, TurboFan, earlier. Call this
 * only after the first request, because that request runs set-up code that is not worth optimising. Calling
 * this again does nothing.
 */
export function makeV8OptimiseEarlier(): void {
  if (shouldSetCompilerFlags) setFlags(COMPILER_FLAGS);
  shouldSetCompilerFlags = false;
}
