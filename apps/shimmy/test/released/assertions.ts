// The compile-time assertions that each release's exports.ts uses.

/** Returns a `[name, value]` pair for each name. Compiles only if the module exports them all. */
export function pick<T, K extends keyof T & string>(module: T, ...names: K[]) {
  return names.map((name) => [name, module[name]] as const);
}

/** Compiles only if `Member` is assignable to `Union`. */
export type Includes<Union, Member extends Union> = Member;
