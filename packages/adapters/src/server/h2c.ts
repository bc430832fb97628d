import { once, setMaxListeners } from "node:events";
import type { Server } from "node:http";
import { createServer, type ServerHttp2Session } from "node:http2";
import type { Socket } from "node:net";
import type { NodeRequest, NodeResponse, Timeouts } from "./types.ts";

/** The bytes that every HTTP/2 connection starts with. */
const HTTP2_PREFACE_START = Buffer.from("PRI * HTTP/2.0");

/** `expectsContinue` is true if the client waits for `100 Continue` before sending the request's body. */
type RequestHandler = (request: NodeRequest, httpResponse: NodeResponse, expectsContinue: boolean) => void;

interface Http2Sessions {
  /** Sends GOAWAY on every session, which tells the client not to open new streams. */
  close(): void;
  /** Resolves when every session has closed, or after `timeouts.stall` at the latest. */
  waitForClose(): Promise<void>;
}

/**
 * Makes an HTTP/1.1 server accept cleartext HTTP/2 (h2c) too. A connection's first bytes select the protocol.
 */
export function enableH2c(server: Server, handle: RequestHandler, timeouts: Timeouts): Http2Sessions {
  const sessions = new Set<ServerHttp2Session>();
  // `maxSessionMemory` is in megabytes. With Node's default of 10, one large response would cause the
  // session's other streams to be refused. A high value is safe, because shimmy has its own limit on the
  // memory that bodies use.
  const http2 = createServer({ maxSessionMemory: 1024, settings: { maxConcurrentStreams: 1000 } })
    .on("request", (request, httpResponse) => handle(request, httpResponse, false))
    .on("checkContinue", (request, httpResponse) => handle(request, httpResponse, true))
    // Without this listener, Node would reply 417 to a request with any other `Expect` header.
    .on("checkExpectation", (request, httpResponse) => handle(request, httpResponse, false))
    .on("session", (session) => {
      sessions.add(session.once("close", () => sessions.delete(session)));
      destroyWhenIdle(session, timeouts);
    });

  // The HTTP/1.1 server's own listeners are removed, and called only for connections that are not HTTP/2.
  const http1Listeners = server.listeners("connection");
  server.removeAllListeners("connection").on("connection", (socket: Socket) => {
    detectProtocol(socket, timeouts, (isHttp2) => {
      if (isHttp2) {
        // Close the socket as soon as the client closes its side, so that the open streams are aborted.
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
    async waitForClose() {
      const signal = AbortSignal.timeout(timeouts.stall);
      // Each session adds a listener to the signal, so Node's warning about a listener leak is turned off.
      setMaxListeners(0, signal);
      await Promise.allSettled([...sessions].map((session) => once(session, "close", { signal })));
    },
  };
}

/**
 * Destroys the session once it has had no open stream for `timeouts.idle`. A graceful `close` would wait
 * indefinitely for a client that never disconnects, or that never finishes sending its headers.
 */
function destroyWhenIdle(session: ServerHttp2Session, timeouts: Timeouts): void {
  let openStreams = 0;
  const timer = setTimeout(() => openStreams === 0 && session.destroy(), timeouts.idle);
  session.once("close", () => clearTimeout(timer));
  session.on("stream", (stream) => {
    openStreams++;
    stream.once("close", () => --openStreams === 0 && timer.refresh());
  });
}

/** Reads just enough to tell HTTP/2 from HTTP/1.1, then puts the bytes back and pauses the socket. */
function detectProtocol(socket: Socket, timeouts: Timeouts, onDetected: (isHttp2: boolean) => void): void {
  let received: Buffer = Buffer.alloc(0);
  const destroy = () => socket.destroy();
  const onData = (chunk: Buffer) => {
    received = Buffer.concat([received, chunk]);
    const mayBeHttp2 = received
      .subarray(0, HTTP2_PREFACE_START.length)
      .equals(HTTP2_PREFACE_START.subarray(0, received.length));
    if (mayBeHttp2 && received.length < HTTP2_PREFACE_START.length) {
      socket.setTimeout(timeouts.stall);
      return;
    }
    // `setTimeout(0, destroy)` cancels the timeout, and removes `destroy` as a timeout listener.
    socket.off("data", onData).off("end", destroy).setTimeout(0, destroy).pause().unshift(received);
    onDetected(mayBeHttp2);
  };
  socket.on("data", onData).on("end", destroy).on("error", destroy).setTimeout(timeouts.idle, destroy);
}
