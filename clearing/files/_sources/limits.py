"""Refuse, before the work starts, what is too large to read."""

SIZE_LIMIT = 500 * 10**6
TOO_LARGE = "Keep only the largest debts, or load them yourself and give Network a sparse matrix."


def require_size(name: str, size: int) -> None:
    """Refuse a file beyond the limit."""
    if size > SIZE_LIMIT:
        raise ValueError(
            f"{name} holds more than {SIZE_LIMIT // 10**6} MB, which is the limit. {TOO_LARGE}"
        )
