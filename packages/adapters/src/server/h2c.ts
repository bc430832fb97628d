import { once, setMaxListeners } from "node:events";
import type { Server } from "node:http";
import { createServer, type ServerHttp2Session } from "node:http2";
import type { Socket } from "node:net";
import type { NodeRequest, NodeResponse, Patience } from "./types.ts";

const PREFACE = Buffer.from("PRI * HTTP/2.0");

type Handler = (request: NodeRequest, response: NodeResponse, awaitsContinue: boolean) => void;

interface Http2Sessions {
  /** Asks the clients to open no more streams. */
  close(): void;
  /** Resolves when the clients have left, or have had their chance. */
  ended(): Promise<void>;
}

/** Lets the server's port take cleartext HTTP/2 too, told apart by a connection's first bytes. */
export function addH2c(server: Server, handle: Handler, patience: Patience): Http2Sessions {
  const sessions = new Set<ServerHttp2Session>();
  // Bodies are counted in the server's own budget. Node's default, 10 MB, would refuse streams beside one large reply.
  const http2 = createServer({ maxSessionMemory: 1024, settings: { maxConcurrentStreams: 1000 } })
    .on("request", (request, response) => handle(request, response, false))
    .on("checkContinue", (request, response) => handle(request, response, true))
    .on("checkExpectation", (request, response) => handle(request, response, false))
    .on("session", (session) => {
      sessions.add(session.once("close", () => sessions.delete(session)));
      dropWhenIdle(session, patience);
    });

  const http1Listeners = server.listeners("connection");
  server.removeAllListeners("connection").on("connection", (socket: Socket) => {
    sniff(socket, patience, (isHttp2) => {
      if (isHttp2) {
        // An HTTP/2 client that has hung up must not leave its streams waiting.
        socket.allowHalfOpen = false;
        http2.emit("connection", socket);
      } else {
        for (const listener of http1Listeners) listener.call(server, socket);
        socket.resume();
      }
    });
  });
  return {
    close() {
      for (const session of sessions) session.close();
    },
    async ended() {
      const signal = AbortSignal.timeout(patience.stall);
      setMaxListeners(0, signal);
      await Promise.allSettled([...sessions].map((session) => once(session, "close", { signal })));
    },
  };
}

/** Not a graceful close, which waits without limit for the client, and for headers that never end. */
function dropWhenIdle(session: ServerHttp2Session, patience: Patience): void {
  let streams = 0;
  const timer = setTimeout(() => streams === 0 && session.destroy(), patience.idle);
  session.once("close", () => clearTimeout(timer));
  session.on("stream", (stream) => {
    streams++;
    stream.once("close", () => --streams === 0 && timer.refresh());
  });
}

function sniff(socket: Socket, patience: Patience, decided: (isHttp2: boolean) => void): void {
  let seen: Buffer = Buffer.alloc(0);
  const drop = () => socket.destroy();
  const onData = (chunk: Buffer) => {
    seen = Buffer.concat([seen, chunk]);
    const mayBeHttp2 = seen.subarray(0, PREFACE.length).equals(PREFACE.subarray(0, seen.length));
    if (mayBeHttp2 && seen.length < PREFACE.length) {
      socket.setTimeout(patience.stall);
      return;
    }
    socket.off("data", onData).off("end", drop).setTimeout(0, drop).pause().unshift(seen);
    decided(mayBeHttp2);
  };
  socket.on("data", onData).on("end", drop).on("error", drop).setTimeout(patience.idle, drop);
}
