"""The one exception that bad input raises."""


class TTSError(Exception):
    """A fault in the user's input or set-up. The message names the cause and the fix."""
