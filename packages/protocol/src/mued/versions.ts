import { ShimmyError } from "../errors.ts";
import { json } from "../json/write.ts";

/** The supported versions of the µEd HTTP API. The first is the default, and the second adds streaming. */
export const MUED_VERSIONS = ["0.1.0", "0.1.1-dev"] as const;

type MuedVersion = (typeof MUED_VERSIONS)[number];

/**
 * Parses an `X-Api-Version` header. Returns the default version if the header is missing or blank, and
 * undefined if the version is not supported.
 */
export function muedVersion(requested: string | undefined): MuedVersion | undefined {
  const wanted = requested?.trim() || MUED_VERSIONS[0];
  return MUED_VERSIONS.find((version) => version === wanted);
}

/** Returns the error for an `X-Api-Version` header that `muedVersion` did not accept. */
export function unsupportedVersion(requested: string): ShimmyError {
  // The error repeats the client's header, so a long header is truncated.
  const requestedVersion = requested.slice(0, 100);
  const message = `version ${JSON.stringify(requestedVersion)} is not supported; use ${MUED_VERSIONS.join(" or ")}`;
  const extraDetails = [json.from({ requestedVersion, supportedVersions: MUED_VERSIONS })];
  return new ShimmyError("VERSION_NOT_SUPPORTED", message, { more: extraDetails });
}
