import type { JsonPieces } from "./json/text.ts";

/** What a function says about its work on a call. */
export interface ProgressEvent {
  /** A JSON string. */
  readonly message: JsonPieces;
  readonly data?: JsonPieces;
}

/** Hears how one request is getting on. */
export interface ProgressListener {
  /** Called before each of the request's calls goes to a worker. */
  starting(): void;
  report(event: ProgressEvent): "accepted" | "too-many" | "ended";
}

/** Where one worker posts its events. */
export interface ProgressOutlet {
  readonly url: string;
  /** Resolves when a call may be sent, whose events then go to the listener. */
  begin(listener: ProgressListener): Promise<void>;
  /** Called after every call, whether or not anybody listened. */
  end(): void;
  close(): void;
}
