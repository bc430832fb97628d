// A wheel's platform tag tells pip which systems can run it. The oldest usable system is read from the binary,
// because an upgrade of Node can change it.
import type { Target } from "../binary/targets.ts";

export function platformTag(target: Target, binary: Buffer): string {
  switch (target) {
    case "linux-x64":
      return `${manylinuxTag(requiredSymbolVersions(binary))}_x86_64`;
    case "linux-arm64":
      return `${manylinuxTag(requiredSymbolVersions(binary))}_aarch64`;
    case "darwin-x64":
      return `${macosTag(binary)}_x86_64`;
    case "darwin-arm64":
      return `${macosTag(binary)}_arm64`;
    case "win-x64":
      return "win_amd64";
  }
}

/**
 * A manylinux tag names only a version of glibc, but it also promises that the C++ runtime of that time is
 * enough. These are the newest versions that auditwheel's policy for manylinux_2_28 allows.
 */
const BASELINE_GLIBC_MINOR = 28;
const BASELINE_RUNTIME: Readonly<Record<string, string>> = {
  GLIBCXX: "3.4.24",
  CXXABI: "1.3.11",
  GCC: "7.0.0",
};

/** Returns the tag, without its architecture, for a binary that needs symbol versions such as `GLIBC_2.28`. */
export function manylinuxTag(symbolVersions: string[]): string {
  if (!symbolVersions.some((name) => name.startsWith("GLIBC_")))
    throw new Error("the binary does not link to glibc, so it has no manylinux tag");
  let minor = BASELINE_GLIBC_MINOR;
  for (const name of symbolVersions) {
    const [, library = "", version = ""] = /^([A-Z]+)_([\d.]+)$/.exec(name) ?? [];
    const newest = BASELINE_RUNTIME[library];
    if (library === "GLIBC") minor = Math.max(minor, Number(version.split(".")[1]));
    else if (!newest || version.localeCompare(newest, "en", { numeric: true }) > 0)
      throw new Error(
        `the binary needs ${name}, so update the baseline in platform-tag.ts from auditwheel's policy`,
      );
  }
  return `manylinux_2_${minor}`;
}

const ELF_64_LITTLE_ENDIAN = "\x7fELF\x02\x01";
const SHT_GNU_VERNEED = 0x6ffffffe;

/** Lists the symbol versions that an ELF file needs, as `readelf --version-info` does. elf(5) has the layout. */
function requiredSymbolVersions(elf: Buffer): string[] {
  if (elf.toString("latin1", 0, 6) !== ELF_64_LITTLE_ENDIAN)
    throw new Error("the binary is not a 64-bit ELF file");
  const sections = Array.from({ length: elf.readUInt16LE(0x3c) }, (_, index) => {
    const header = Number(elf.readBigUInt64LE(0x28)) + index * elf.readUInt16LE(0x3a);
    return {
      type: elf.readUInt32LE(header + 0x04),
      offset: Number(elf.readBigUInt64LE(header + 0x18)),
      link: elf.readUInt32LE(header + 0x28),
    };
  });
  const needs = sections.find(({ type }) => type === SHT_GNU_VERNEED);
  const strings = needs && sections[needs.link];
  if (!needs || !strings) return [];

  // The section is a linked list of libraries, each with a linked list of versions. Both kinds of entry give
  // the distance to the next entry at byte 12.
  const listAt = (entry: number): number[] => {
    const distance = elf.readUInt32LE(entry + 12);
    return distance === 0 ? [entry] : [entry, ...listAt(entry + distance)];
  };
  return listAt(needs.offset)
    .flatMap((library) => listAt(library + elf.readUInt32LE(library + 8)))
    .map((version) => strings.offset + elf.readUInt32LE(version + 8))
    .map((name) => elf.toString("latin1", name, elf.indexOf(0, name)));
}

const MH_MAGIC_64 = 0xfeedfacf;
const MACH_HEADER_BYTES = 32;
const LC_BUILD_VERSION = 0x32;

/** Reads the minimum version of macOS from a Mach-O file. Apple's mach-o/loader.h has the layout. */
function macosTag(machO: Buffer): string {
  if (machO.readUInt32LE(0) !== MH_MAGIC_64) throw new Error("the binary is not a 64-bit Mach-O file");
  let command = MACH_HEADER_BYTES;
  for (let remaining = machO.readUInt32LE(16); remaining > 0; remaining--) {
    if (machO.readUInt32LE(command) === LC_BUILD_VERSION) {
      const [major, minor] = [machO.readUInt16LE(command + 14), machO.readUInt8(command + 13)];
      if (major < 11) return `macosx_${major}_${minor}`;
      // From macOS 11, installers accept only tags whose minor version is 0. Rounding down would let the wheel
      // be installed where it cannot run.
      return `macosx_${minor > 0 ? major + 1 : major}_0`;
    }
    command += machO.readUInt32LE(command + 4);
  }
  throw new Error("the binary does not state its minimum version of macOS");
}
