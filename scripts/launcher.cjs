#!/usr/bin/env node
// Runs the bundle of the same name from V8's bytecode, if the build left some for this Node and platform.
// Parsing and compiling would otherwise take longer than mining most inputs.
const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");

const bundle = __filename.replace(/\.cjs$/, ".js");
const bytecode = `${bundle}.${process.version}-${process.platform}-${process.arch}.bin`;
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
/** @type {{ exports: { default?: unknown } }} */
const loaded = { exports: {} };
const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
script.runInThisContext()(loaded, require, bundle);
module.exports = loaded.exports.default;
