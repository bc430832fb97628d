export type { PoolObserver } from "./deprecated.ts";
export { type PoolEvent, RESTART_CAUSES } from "./events.ts";
export type { PoolOptions } from "./options.ts";
export type { PoolState } from "./pool/types.ts";
export type { Program } from "./process/program.ts";
export type { SandboxOptions } from "./sandbox/options.ts";
export { SetupError } from "./setup-error.ts";
export { startPool, type WorkerPool } from "./start-pool.ts";
