"""The failures that users see, each with the exit status of the command."""


class CapriError(Exception):
    """A failure whose message is meant for the user."""

    exit_status = 1


class InputError(CapriError):
    """A scenario, data set or option cannot be used as given."""

    exit_status = 2


class NoEquilibriumError(CapriError):
    """A supply programme, the market or the loop between them did not converge."""

    exit_status = 3


class BalanceError(CapriError):
    """A solution breaks an identity that must hold."""
