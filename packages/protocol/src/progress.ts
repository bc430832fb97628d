// The interfaces through which a function's progress updates reach the caller. A worker, which is a process
// that runs the function, posts each update to a `ProgressEndpoint`, which passes it to a `ProgressListener`.
import type { JsonChunks } from "./json/text.ts";

/** A progress update that a function posts during a call. */
export interface ProgressEvent {
  /** The text to show, encoded as a JSON string. */
  readonly message: JsonChunks;
  /** Further JSON data, which is passed on to the caller. */
  readonly data?: JsonChunks;
}

/** Receives the progress of one request. */
export interface ProgressListener {
  /** Called before each of the request's calls is sent to a worker. */
  starting(): void;
  /** Accepts an event, unless the request has had too many events or has already ended. */
  report(event: ProgressEvent): "accepted" | "too-many" | "ended";
}

/** The HTTP endpoint to which one worker posts its progress events. */
export interface ProgressEndpoint {
  readonly url: string;
  /** Directs the next call's events to the listener. Wait for the promise before sending the call. */
  begin(listener: ProgressListener): Promise<void>;
  /** Must be called after every call, even if `begin` was not called. */
  end(): void;
  /** Removes the endpoint when its worker has stopped. */
  close(): void;
}
