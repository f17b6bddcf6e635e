"""Sizes, far above real use, past which input is refused."""

_MB = 1024 * 1024

DOCUMENT_BYTES = 1024 * _MB
UNPACKED_BYTES = 2048 * _MB
NESTING_DEPTH = 250
SEGMENT_CHARACTERS = 1_000_000
REPLY_BYTES = 10 * _MB
