import { join } from "node:path";
import { isMissing, root } from "@shimmy/tooling/testing";
import { serveHandler } from "./handlers.ts";

/**
 * The oldest supported Python and a current one. The script .ci/run installs both, with NumPy and
 * python-dotenv. Outside CI, `isMissing` is true for a version that is not installed, so that its tests can be skipped.
 */
export const PYTHONS = ["3.8", "3.13"].map((version) => {
  const python = join(root, "tooling/.venv/pythons", version, "bin/python");
  return {
    version,
    python,
    isMissing: isMissing(python, "--version"),
    // With `--command`, shimmy does not look for evaluation.py by itself.
    serve: (files, args = [], env = {}) =>
      serveHandler(
        files,
        ["--command", python, ...args],
        "evaluation.py" in files ? { FUNCTION_HANDLER: "evaluation.py", ...env } : env,
      ),
  };
});

/**
 * The source of an evaluation function that evaluates the student's response as a Python expression, so that
 * a test can make the function do anything. The imports and helpers are for those expressions: `state` keeps
 * values between calls, `throw` raises an exception, and `show` wraps a value in a valid result.
 */
export const CODE_RUNNING_HANDLER = `
import dataclasses, os, random, subprocess, sys, threading, time, types
import numpy as np

state = []

def throw(error):
    raise error

def show(value):
    return {"is_correct": True, "value": value}

def evaluation_function(response, answer, params):
    return eval(response)
`;
