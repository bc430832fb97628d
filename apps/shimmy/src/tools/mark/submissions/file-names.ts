// Decodes and interprets the names of submitted files and their folders.
import { isUtf8 } from "node:buffer";
import { getFileNameLowLevel } from "yauzl";

/**
 * Moodle names a folder `NAME_ID_assignsubmission_TYPE`, which older versions follow with `_`. In a download
 * without folders, each file has that prefix. The group of students who are in no team has no id.
 */
const MOODLE_NAME = /^(.*?)(?:_(\d+))?_assignsubmission_[a-z\d]+_?(.*)$/s;

/** Files that macOS, Windows and Office add, and that their users do not see. */
const SYSTEM_FILE = /^(\._|~\$|(__MACOSX|Thumbs\.db|desktop\.ini)$)/i;

/** Windows writes names in an older encoding than text, except in Chinese, Japanese and Korean. */
const NAME_ENCODINGS: Readonly<Record<string, string>> = {
  "windows-1251": "ibm866",
  ibm866: "ibm866",
  gbk: "gbk",
  gb18030: "gb18030",
  big5: "big5",
  shift_jis: "shift_jis",
  "euc-kr": "euc-kr",
};

export function parseMoodleName(name: string): { student: string; id: string; rest: string } | undefined {
  const [match, student = "", id = "", rest = ""] = MOODLE_NAME.exec(name) ?? [];
  return match === undefined ? undefined : { student, id, rest };
}

/** A student who has only one name may be registered with a dot as the other, so that is not hidden. */
export const isHidden = (name: string) =>
  SYSTEM_FILE.test(name) || (name.startsWith(".") && !parseMoodleName(name));

/** Decodes a name whose encoding is not recorded. macOS and Linux use UTF-8 without saying so. */
export type DecodeName = (bytes: Buffer) => string;

/** `onGuess` is called for each name that is read as code page 437, the zip format's default. */
export function createNameDecoder(charset: string | undefined, onGuess: (name: string) => void): DecodeName {
  const encoding = charset && NAME_ENCODINGS[new TextDecoder(charset).encoding];
  return (bytes) => {
    if (isUtf8(bytes)) return bytes.toString();
    try {
      if (encoding) return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      // Replacement characters could give two students the same name, which code page 437 never does.
    }
    const name = getFileNameLowLevel(0, bytes, [], true);
    onGuess(name);
    return name;
  };
}
