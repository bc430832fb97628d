"""Loads a plain Python evaluation function, and serves it to shimmy over JSON-RPC."""
