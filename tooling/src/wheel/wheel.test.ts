// apps/shimmy/integration/wheel.test.ts installs the real wheel, and checks it with Python's packaging tools.
import { expect, test } from "vitest";
import { manylinuxTag, platformTag } from "./platform-tag.ts";
import { pythonVersion } from "./wheel.ts";

test.each([
  ["1.20.3", "1.20.3"],
  ["1.0.0-alpha.0", "1.0.0a0"],
  ["1.0.0-beta.2", "1.0.0b2"],
  ["1.0.0-rc.1", "1.0.0rc1"],
])("npm's version %s is Python's %s", (npm, python) => {
  expect(pythonVersion(npm)).toBe(python);
});

test("a prerelease that Python has no name for is refused", () => {
  expect(() => pythonVersion("1.0.0-next.1")).toThrow("cannot have the version");
});

test("the manylinux tag has the newest version of glibc that the binary needs", () => {
  expect(manylinuxTag(["GLIBC_2.4", "GLIBC_2.34", "GLIBC_2.2.5", "GLIBCXX_3.4.9"])).toBe("manylinux_2_34");
});

test.each(["GLIBCXX_3.4.30", "OPENSSL_3.0.0", "GLIBC_PRIVATE"])(
  "a binary that needs %s gets no tag",
  (name) => {
    expect(() => manylinuxTag(["GLIBC_2.28", name])).toThrow(name);
  },
);

/** A Mach-O header, followed by an unrelated load command and then LC_BUILD_VERSION. */
function machO(major, minor) {
  const header = [0xfeedfacf, 0, 0, 0, 2, 32, 0, 0];
  return Buffer.from(
    new Uint32Array([...header, 0x1b, 8, 0x32, 24, 1, (major << 16) | (minor << 8), 0, 0]).buffer,
  );
}

test.each([
  [10, 15, "macosx_10_15_x86_64"],
  [13, 0, "macosx_13_0_x86_64"],
  [13, 5, "macosx_14_0_x86_64"],
])("a binary for macOS %i.%i is tagged %s", (major, minor, tag) => {
  expect(platformTag("darwin-x64", machO(major, minor))).toBe(tag);
});

test("a binary in another platform's format gets no tag", () => {
  expect(() => platformTag("linux-x64", machO(13, 0))).toThrow("not a 64-bit ELF file");
  expect(() => platformTag("darwin-arm64", Buffer.from("\x7fELF\x02\x01"))).toThrow(
    "not a 64-bit Mach-O file",
  );
});
