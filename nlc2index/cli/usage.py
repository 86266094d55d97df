"""The error for a mistyped command line, which both the parser and the commands raise."""

from nlc2index.core.errors import Nlc2IndexError


class UsageError(Nlc2IndexError):
    """A command line that makes no sense."""

    advice = "Try 'nlc2index --help'."
