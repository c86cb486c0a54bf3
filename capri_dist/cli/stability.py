"""Not written yet."""


def command() -> None:
    raise NotImplementedError
