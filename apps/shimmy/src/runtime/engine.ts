// V8's settings for a small server that shares its machine. Node's own modules load more slowly once any flag
// has changed, so none is set until shimmy has started.
const setFlags = (flags: string) => process.getBuiltinModule("node:v8").setFlagsFromString(flags);

/** Earlier versions have other compilers, and complain of the flags for these. */
let canTuneCompilers = Number.parseInt(process.versions.node, 10) >= 24;

/** Under steady load V8 would let the heap grow by 50 to 100 MB, and the function needs that memory more. */
export function keepHeapSmall(): void {
  setFlags("--semi-space-growth-factor=1 --heap-growing-percent=50");
}

/**
 * Has the best compiler take the turn of the middle one, which saves 15 MB and much of the warm-up. Call it
 * after a request: what the first one runs only once is not worth compiling.
 */
export function optimiseEarly(): void {
  if (canTuneCompilers) setFlags("--no-maglev --invocation-count-for-turbofan=400");
  canTuneCompilers = false;
}
