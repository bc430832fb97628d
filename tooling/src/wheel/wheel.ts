// Writes the wheel format: https://packaging.python.org/en/latest/specifications/binary-distribution-format/
import { createHash } from "node:crypto";
import { type Zippable, zipSync } from "fflate";

/** The distribution is shimmy-eval, because PyPI already has a shimmy. File names spell it in this way. */
export const DISTRIBUTION = "shimmy_eval";

type Files = Readonly<Record<string, Buffer>>;

interface WheelContents {
  readonly version: string;
  /** A platform tag, such as `win_amd64`. */
  readonly platform: string;
  /** Markdown, which a package index shows as the project's page. */
  readonly description: string;
  /** The files to install in site-packages. */
  readonly modules: Files;
  /** The executables to install beside the environment's `python`. */
  readonly commands: Files;
  readonly licences: Files;
}

/** Converts an npm version, such as `1.0.0-beta.2`, to Python's form, such as `1.0.0b2`. */
export function pythonVersion(version: string): string {
  const [, release, stage, number] = /^(\d+\.\d+\.\d+)(?:-(alpha|beta|rc)\.(\d+))?$/.exec(version) ?? [];
  if (!release)
    throw new Error(`a wheel cannot have the version ${version}; name a prerelease alpha.N, beta.N or rc.N`);
  return stage ? `${release}${stage === "rc" ? stage : stage[0]}${number}` : release;
}

/** Returns the wheel's file name and contents. The same input always gives the same bytes. */
export function createWheel(contents: WheelContents): { name: string; bytes: Uint8Array } {
  const stem = `${DISTRIBUTION}-${contents.version}`;
  // The binary does not link to Python, so one wheel suits every version of it.
  const tag = `py3-none-${contents.platform}`;
  const scripts = `${stem}.data/scripts/`;
  const info = `${stem}.dist-info/`;
  const files = {
    ...contents.modules,
    ...inFolder(scripts, contents.commands),
    ...inFolder(`${info}licenses/`, contents.licences),
    [`${info}METADATA`]: metadata(contents),
    [`${info}WHEEL`]: lines([
      "Wheel-Version: 1.0",
      "Generator: shimmy",
      "Root-Is-Purelib: false",
      `Tag: ${tag}`,
    ]),
  };
  const record = Object.entries(files).map(
    ([path, data]) =>
      `${path},sha256=${createHash("sha256").update(data).digest("base64url")},${data.length}`,
  );
  files[`${info}RECORD`] = lines([...record, `${info}RECORD,,`]);
  return { name: `${stem}-${tag}.whl`, bytes: zip(files, (path) => path.startsWith(scripts)) };
}

function metadata({ version, description, licences }: WheelContents): Buffer {
  return lines([
    "Metadata-Version: 2.4",
    "Name: shimmy-eval",
    `Version: ${version}`,
    "Summary: Mark students' answers with your own evaluation function",
    "Requires-Python: >=3.8",
    "Classifier: Programming Language :: Python :: 3",
    "Classifier: Topic :: Education :: Testing",
    "Classifier: Typing :: Typed",
    ...Object.keys(licences).map((name) => `License-File: ${name}`),
    "Description-Content-Type: text/markdown",
    "",
    description,
  ]);
}

function lines(texts: string[]): Buffer {
  return Buffer.from(`${texts.join("\n")}\n`);
}

function inFolder(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, data]) => [folder + name, data]));
}

const ZIP_UNIX = 3;

/** fflate's streaming `Zip` is not used, because uv rejects the inconsistent flags in the archives it writes. */
function zip(files: Files, isExecutable: (path: string) => boolean): Uint8Array {
  const entries: Zippable = {};
  for (const [path, data] of Object.entries(files)) {
    // pip makes a file executable only if its mode also marks it as a regular file.
    const mode = isExecutable(path) ? 0o100755 : 0o100644;
    entries[path] = [data, { os: ZIP_UNIX, attrs: mode * 0x10000 }];
  }
  return zipSync(entries, { mtime: new Date(2000, 0, 1) });
}
