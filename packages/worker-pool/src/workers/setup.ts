import type { PoolOptions } from "../options.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";

/** The options as workers get them: with the sandbox, if any, set up and tried. */
export interface WorkerSetup extends Omit<PoolOptions, "sandbox"> {
  readonly sandbox?: Sandbox;
}

export async function setUp({ sandbox, ...options }: PoolOptions): Promise<WorkerSetup> {
  if (!sandbox) return options;
  const { refusal, Sandbox } = await import("../sandbox/sandbox.ts");
  const isOffline = sandbox.ownNamespaces.includes("net");
  if (isOffline && options.interface === "rpc" && !["stdio", "ipc"].includes(options.transport)) {
    throw refusal(
      `the transport ${options.transport} needs the network, which is disabled; use stdio, ipc or files`,
    );
  }
  return {
    ...options,
    sandbox: await Sandbox.create(sandbox, options.program, options.log),
    // The progress URL is on shimmy's loopback.
    openOutlet: isOffline ? undefined : options.openOutlet,
  };
}
