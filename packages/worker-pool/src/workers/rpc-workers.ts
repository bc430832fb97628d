import { resolve } from "node:path";
import type { SocketTransport } from "@shimmy/transports";
import type { WorkerFactory } from "../pool/worker.ts";
import { hasProc } from "../process/proc.ts";
import { AddressAllocator } from "./address-allocator.ts";
import { CallGate } from "./call-gate.ts";
import { type Channel, pipeChannel, privateSocketChannel, socketChannel } from "./channel.ts";
import type { WorkerConfig } from "./config.ts";
import { DefaultHealthcheck } from "./default-healthcheck.ts";
import { extendProgram } from "./environment.ts";
import { ForkServer } from "./fork-server.ts";
import { ListenerPolicy } from "./listener-policy.ts";
import { Preparation } from "./preparation.ts";
import { RpcWorker } from "./rpc-worker.ts";
import { StdinPolicy, StdinWatchingWorker } from "./stdin-policy.ts";

/** Returns a factory for long-lived workers that are called over the configured transport. */
export async function rpcWorkers(baseConfig: WorkerConfig): Promise<WorkerFactory> {
  const program = extendProgram(baseConfig.program, {
    EVAL_IO: "rpc",
    EVAL_RPC_TRANSPORT: baseConfig.transport.name,
  });
  const config = { ...baseConfig, program };
  const transport = config.transport.create({
    address: resolveAddress(config),
    framing: config.framing,
    messageFormat: config.messageFormat,
    maxReplyBytes: config.maxReplyBytes,
    // A sandboxed function could replace its socket with a symbolic link that leads out of the sandbox.
    refusesSymlinks: Boolean(config.sandbox),
  });
  const preparation = new Preparation(config);
  if (transport.kind === "socket") return socketWorkers(config, transport, preparation);

  // The remaining kind of transport calls a worker over its stdin and stdout.
  const sharedOptions = { config, openChannel: async () => pipeChannel(transport) };
  // A fork server loads the function once, in a parent process, and forks each worker from that process. Only
  // runners (shimmy's own worker programs) can fork. Sandboxed workers are never forked, because they would
  // all share the parent's sandbox.
  const mayFork = hasProc && (config.runner?.fork ?? "off") !== "off" && !config.sandbox;
  const forkServer = mayFork
    ? new ForkServer({ ...sharedOptions, preparation: preparation.forForkServer() })
    : undefined;
  const fork = forkServer?.fork.bind(forkServer);
  const healthcheck = config.runner && new DefaultHealthcheck(sharedOptions);
  return {
    create: (id, onExit) => new RpcWorker({ ...sharedOptions, id, onExit, preparation, fork }),
    maxSupportedWorkers: Number.POSITIVE_INFINITY,
    wrapSession: healthcheck && ((session, context) => healthcheck.wrap(session, context)),
    async close() {
      await Promise.all([forkServer?.close(), healthcheck?.close()]);
    },
    kill() {
      forkServer?.kill();
      healthcheck?.kill();
    },
  };
}

/** Returns a factory for workers that each listen on a socket of their own. */
function socketWorkers(
  config: WorkerConfig,
  transport: SocketTransport,
  preparation: Preparation,
): WorkerFactory {
  const stdinPolicy = new StdinPolicy(config.emit);
  const createWithChannel =
    (openChannel: () => Promise<Channel>): WorkerFactory["create"] =>
    (id, onExit) =>
      new StdinWatchingWorker(
        stdinPolicy,
        (options) => new RpcWorker({ id, config, preparation, openChannel, ...options }),
        onExit,
      );

  const { sandbox } = config;
  if (sandbox && config.transport.address?.format === "path") {
    // Each sandboxed worker gets a socket file in a private folder, so the addresses cannot clash.
    const create = createWithChannel(async () => privateSocketChannel(transport, sandbox.owner));
    return { create, maxSupportedWorkers: Number.POSITIVE_INFINITY, async close() {} };
  }
  const addresses = new AddressAllocator(transport, config.emit);
  const listeners = new ListenerPolicy(transport, config.emit);
  const calls = new CallGate();
  return {
    create: createWithChannel(async () =>
      socketChannel(transport, await addresses.claim(), listeners, calls),
    ),
    get maxSupportedWorkers() {
      return addresses.maxSupportedWorkers;
    },
    close: () => addresses.close(),
  };
}

/**
 * Resolves a relative socket path against the function's working directory, so that shimmy and the function
 * use the same file. Any other address is returned unchanged.
 */
function resolveAddress({ transport, address, program }: WorkerConfig): string | undefined {
  const isRelativePath =
    transport.address?.format === "path" && address !== undefined && !/^[/\\]/.test(address);
  return isRelativePath && program.cwd ? resolve(program.cwd, address) : address;
}
