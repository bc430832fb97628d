// The binary's first script. It runs the bundle's main part from a cache of its compiled code, if the binary
// has one that V8 accepts. Node's own cache for single executables leaves out the bodies of functions.
const { getRawAsset } = require("node:sea");
const { Script } = require("node:vm");

/** @param {string} name */
const asset = (name) => Buffer.from(/** @type {ArrayBuffer} */ (getRawAsset(name)));
/** @param {string} name */
const sourceOfPart = (name) => asset(name).toString();
const script = new Script(sourceOfPart("main"), { filename: "shimmy.js", cachedData: asset("code-cache") });
require("node:util").debuglog("shimmy")(`code cache ${script.cachedDataRejected ? "refused" : "used"}`);
script.runInThisContext()(require, sourceOfPart);
