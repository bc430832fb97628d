// The interfaces through which an evaluation function reports progress to the client that sent a request.
// A worker (a process that runs the function) posts each event to a `ProgressEndpoint`. The endpoint passes
// the event to the request's `ProgressListener`.
import type { JsonChunks } from "./json/text.ts";

/** A progress event that the function posts during a call. */
export interface ProgressEvent {
  /** The text to show, encoded as a JSON string. */
  readonly message: JsonChunks;
  /** Further JSON data, which is passed on to the client. */
  readonly data?: JsonChunks;
}

/** Receives the progress of one request. */
export interface ProgressListener {
  /** Called before each call to the function. A request with feedback cases can make several calls. */
  starting(): void;
  /** Accepts an event, unless the event exceeds a count or rate limit, or the request has already ended. */
  report(event: ProgressEvent): "accepted" | "too-many" | "ended";
}

/** The HTTP endpoint to which one worker posts its progress events. */
export interface ProgressEndpoint {
  readonly url: string;
  /** Directs the next call's events to the listener. Wait for the promise before sending the call. */
  begin(listener: ProgressListener): Promise<void>;
  /** Stops passing events to the listener. Required after every call, even if `begin` was skipped. */
  end(): void;
  /** Removes the endpoint. Call this once the worker has stopped. */
  close(): void;
}
