"""Messages and progress bars. They go to standard error, so that output can be piped."""

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


def progress_bar(shown: bool = True) -> Progress:
    """A bar that clears itself when done, and is silent where there is no screen to redraw."""
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not (shown and (console.is_terminal or console.is_jupyter)),
    )


def print_scores(scores: dict[str, float]) -> None:
    """Scores are a result, so they go to standard output."""
    width = max(map(len, scores))
    for name, value in scores.items():
        print(
            f"{name:<{width}}  {value:.4g}"
            if isinstance(value, float)
            else f"{name:<{width}}  {value}"
        )
