"""Start-up work that a time limit does not count: imports, and compiling the search."""


def is_compiled() -> bool:
    return True


def warm_up(method: str = "auto") -> None:
    pass
