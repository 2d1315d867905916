"""What a read left out or had to guess, gathered into one warning of each kind."""

import warnings
from collections import Counter, defaultdict

from isalgraph_ml.errors import IsalGraphWarning

_EXAMPLES = 10


class Report:
    def __init__(self) -> None:
        self.self_loops = 0
        self.parallel_edges = 0
        self._counts: Counter[str] = Counter()
        self._examples: defaultdict[str, list[str]] = defaultdict(list)

    def note(self, kind: str, example: str) -> None:
        """Record one case of `kind`, a sentence in which `{}` stands for the number of cases."""
        self._counts[kind] += 1
        if self._counts[kind] <= _EXAMPLES:
            self._examples[kind].append(example)

    def cases(self) -> list[str]:
        """A sentence for each kind of note."""
        return [
            f"{kind.format(f'{count:,}')}: {'; '.join(self._examples[kind])}"
            + (f"; and {count - _EXAMPLES:,} more" if count > _EXAMPLES else "")
            for kind, count in self._counts.items()
        ]

    def warn(self, label: str) -> None:
        messages = self.cases()
        if self.self_loops or self.parallel_edges:
            messages.append(
                f"dropped {self.self_loops:,} self-loop(s) and "
                f"{self.parallel_edges:,} parallel edge(s)"
            )
        for message in messages:
            warnings.warn(f"{label}: {message}", IsalGraphWarning, stacklevel=4)
