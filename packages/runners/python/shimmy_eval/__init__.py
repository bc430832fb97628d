"""Tools for evaluation functions. Every Python handler that shimmy runs can import this package."""

from shimmy_eval._program import ProgramResult, run_program
from shimmy_eval._shared import ProgramError

__all__ = ["ProgramError", "ProgramResult", "run_program"]
