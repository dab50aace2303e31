"""The libraries that only some methods need."""

from importlib import import_module


def require(library: str) -> None:
    """Say how to get a library that is missing."""
    try:
        import_module(library)
    except ImportError as error:
        raise ImportError(
            f"this needs {library}; install it with: pip install {library}"
        ) from error
