"""The failures that the command reports without a traceback."""


class FiguresError(Exception):
    """A table cannot be measured or written. The message says why."""
