"""The one exception that bad input raises."""


class TTSError(Exception):
    """A fault in the user's input or set-up. The message names the cause and the fix."""


class NoWords(TTSError):
    """A text has nothing to speak, which is no fault in a fragment of a longer one."""
