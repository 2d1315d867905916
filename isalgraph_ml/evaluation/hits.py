"""Pictures of search results."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from isalgraph_ml.errors import InputError
from isalgraph_ml.evaluation.plots import draw_rows
from isalgraph_ml.similarity.index import Hit
from isalgraph_ml.similarity.index_inputs import name_of, read_as
from isalgraph_ml.similarity.inputs import listed


def draw_hits(queries: Iterable[Any], results: Sequence[Sequence[Hit]], path: str | Path) -> None:
    """Draw a row for each query: the query, then the hits that `Index.search` gave for it."""
    queries = listed(queries, "queries")
    if len(results) != len(queries) or any(isinstance(hits, Hit) or not hits for hits in results):
        raise InputError(f"results: expected a list of hits for each of {len(queries)} queries")
    rows, titles = {}, {}
    for position, (query, hits) in enumerate(zip(queries, results, strict=True)):
        label = f"Query {position}"
        query_graph = read_as(query, f"queries[{position}]", hits[0].directed)
        rows[label] = [query_graph, *(hit.graph for hit in hits)]
        titles[label] = [f"query: {name_of(query, position)}", *map(_title, hits)]
    draw_rows(rows, path, titles)


def _title(hit: Hit) -> str:
    return f"distance {'' if hit.exact else '≤ '}{hit.distance}\n{hit.name}"
