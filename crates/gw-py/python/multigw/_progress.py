"""The progress bar of a long call."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(
    wanted: bool | None, unit: str, done: int = 0, total: int | None = None
) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the count that is done."""
    if wanted is None:
        wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    if not wanted:
        yield lambda done: None
        return

    from tqdm import tqdm

    with tqdm(initial=done, total=total, unit=f" {unit}", smoothing=0) as bar:

        def show(done: int) -> None:
            bar.update(done - bar.n)

        yield show
