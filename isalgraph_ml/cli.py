"""The `isalgraph-ml` command. Each subcommand imports what it needs, so that help is instant."""

import argparse
import csv
import json
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn, TextIO

import isalgraph_ml as ig
from isalgraph_ml.errors import InputError, IsalGraphError, IsalGraphWarning
from isalgraph_ml.storage import atomic

Arguments = argparse.Namespace

_SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
_DEVICE: dict[str, Any] = {"default": "cpu", "help": "such as cuda; default: cpu"}
_GRAPHS = "a graph file, folder or glob; - is standard input"
_MODEL = "a run folder, a .ckpt file or an exported model folder"


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. A user's mistake gets one line on standard error, and the status 1 or 2."""
    argv = list(sys.argv[1:] if argv is None else argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            arguments = _parse(argv)
            arguments.run(arguments)
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has what it wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (IsalGraphError, OSError) as error:
        print(f"error: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def train(arguments: Arguments) -> None:
    """Train a model. Settings are Hydra overrides, as in: experiment=generate data.path=FILE"""
    from isalgraph_ml.training import composing, folder, launch

    if arguments.show_config:
        print(folder.as_yaml(composing.compose(arguments.overrides, arguments.config_dir)), end="")
    elif arguments.cache_only:
        from isalgraph_ml.data.sources import load_data

        print(
            load_data(composing.compose(arguments.overrides, arguments.config_dir).data).summary()
        )
    elif arguments.multirun:
        launch.sweep(arguments.overrides, arguments.config_dir)
    else:
        launch.train(*arguments.overrides, config_dir=arguments.config_dir)


def sample(arguments: Arguments) -> None:
    """Draw graphs from a generator. Each option may also be written as key=value."""
    checkpoint, output = arguments.checkpoint or arguments.model, arguments.output
    if checkpoint is None:
        raise InputError(f"sample needs checkpoint=PATH: {_MODEL}")
    names = ["novel", "temperature", "min_p", "nodes", "label"]
    names += ["max_degree", "connected", "acyclic", "planar"]
    wishes = {name: getattr(arguments, name) for name in names}
    if arguments.start is not None:
        wishes["start"], *others = _read(arguments.start, arguments)
        if others:
            raise InputError(f"{arguments.start}: start needs one graph, not {1 + len(others)}")
    generator = ig.load_generator(checkpoint, arguments.device)
    graphs = generator.sample(arguments.num_samples, arguments.seed, **wishes)
    ig.write_graphs(graphs, output, format=arguments.output_format)


def evaluate(arguments: Arguments) -> None:
    """Score graphs from any generator against reference graphs, as JSON."""
    generated = list(_read(arguments.generated, arguments))
    reference = list(_read(arguments.reference, arguments))
    training = arguments.train and list(_read(arguments.train, arguments))
    chosen = {} if arguments.statistics is None else {"statistics": arguments.statistics}
    scores = ig.evaluate(generated, reference, training, validity=arguments.validity, **chosen)
    print(json.dumps(scores, indent=1))
    if arguments.histograms:
        ig.draw_histograms(generated, reference, arguments.histograms)


def embed(arguments: Arguments) -> None:
    """Turn graphs into vectors. They are printed as CSV, or saved as .csv or .npy."""
    import numpy as np

    if arguments.output != "-" and Path(arguments.output).suffix not in (".csv", ".npy"):
        raise InputError(f"{arguments.output}: vectors are saved as .csv or .npy")
    graphs = list(_read(arguments.graphs, arguments))
    vectors = ig.load_embedder(arguments.model, arguments.device).embed(graphs)
    rows = ([graph.name, *vector] for graph, vector in zip(graphs, vectors, strict=True))
    header = ["name", *(f"x{column}" for column in range(vectors.shape[1]))]
    if arguments.output == "-":
        _write_csv(sys.stdout, header, rows)
        return
    with atomic(arguments.output) as draft:
        if draft.suffix == ".npy":
            np.save(draft, vectors)
        else:
            with draft.open("w", encoding="utf-8", newline="") as file:
                _write_csv(file, header, rows)


def index(arguments: Arguments) -> None:
    """Build an index of graphs for search. With no model, searches will be exact."""
    embedder = arguments.model and ig.load_embedder(arguments.model, arguments.device)
    built = ig.build_index(_read(arguments.graphs, arguments), arguments.index, embedder)
    print(f"Indexed {len(built):,} graphs in {arguments.index}", file=sys.stderr)


def search(arguments: Arguments) -> None:
    """Print each query's nearest indexed graphs, as CSV."""
    queries = list(_read(arguments.queries, arguments))
    embedder = arguments.model and ig.load_embedder(arguments.model, arguments.device)
    opened = ig.load_index(arguments.index, embedder)
    results = opened.search(queries, arguments.k, candidates=arguments.candidates)
    rows = (
        [query.name, rank, hit.name, hit.distance, hit.exact]
        for query, hits in zip(queries, results, strict=True)
        for rank, hit in enumerate(hits, 1)
    )
    _write_csv(sys.stdout, ["query", "rank", "name", opened.metric, "exact"], rows)
    if arguments.draw:
        ig.draw_hits(queries, results, arguments.draw)


def encode(arguments: Arguments) -> None:
    """Print one IsalGraph string a graph. A lone node, whose string is empty, is printed as W."""
    graphs = _read(arguments.graphs, arguments)
    while chunk := list(islice(graphs, 10_000)):
        strings = ig.encode_many(chunk, arguments.method, arguments.workers, seed=arguments.seed)
        sys.stdout.writelines(f"{string or 'W'}\n" for string in strings)


def decode(arguments: Arguments) -> None:
    """Turn IsalGraph strings, one a line, into graphs."""
    source = arguments.strings
    if re.fullmatch("[NnPpVvCcW.]+", source) and not Path(source[:200]).exists():
        graphs = iter([ig.decode(source, arguments.directed)])
    else:
        graphs = ig.iter_graphs(source, format="isalgraph", directed=arguments.directed)
    ig.write_graphs(graphs, arguments.output, format=arguments.output_format)


def draw(arguments: Arguments) -> None:
    """Draw graphs in a grid."""
    graphs = _read(arguments.graphs, arguments)
    shown = list(islice(graphs, max(arguments.limit, 0)))
    if rest := sum(1 for _ in graphs):
        _show_warning(f"drew the first {len(shown)} of {len(shown) + rest} graphs; see --limit")
    ig.draw_graphs(shown, arguments.output, [graph.name for graph in shown])


def _read(path: str, arguments: Arguments) -> Iterator[Any]:
    from isalgraph_ml.io import ReadOptions

    options = {option.name: getattr(arguments, option.name) for option in fields(ReadOptions)}
    return ig.iter_graphs(path, **options)


def _write_csv(file: TextIO, header: list[str], rows: Iterable[list[Any]]) -> None:
    from isalgraph_ml.io.text import safe_cell

    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([safe_cell(x) if isinstance(x, str) else x for x in row] for row in rows)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message} (see {self.prog} --help)\n")


def _parse(argv: list[str]) -> Arguments:
    parser = _Parser(prog="isalgraph-ml", description="Deep learning on IsalGraph strings.")
    parser.add_argument("--version", action="version", version=ig.__version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for run, declare in _COMMANDS:
        summary = (run.__doc__ or "").partition(". ")[0].rstrip(".")
        command = subparsers.add_parser(
            run.__name__, help=summary, description=run.__doc__, allow_abbrev=False
        )
        command.set_defaults(run=run)
        if argv[:1] == [run.__name__]:
            declare(command)
            return command.parse_intermixed_args(
                list(map(_as_flag, argv[1:])) if run is sample else argv[1:]
            )
    return parser.parse_args(argv)


def _as_flag(argument: str) -> str:
    """`min_p=0.1` as `--min-p=0.1`, and `novel=true` as `--novel`."""
    key, equals, value = argument.partition("=")
    if not (equals and re.fullmatch("[a-z_]+", key)) or Path(argument).exists():
        return argument
    key = key.replace("_", "-")
    if key in ("novel", "connected", "acyclic", "planar", "directed", "header"):
        switches = {"true": f"--{key}", "false": f"--no-{key}"}
        return switches.get(value.lower(), f"--{key}={value}")
    return f"--{key}={value}"


def _declare_train(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("overrides", nargs="*", metavar="key=value")
    add("-m", "--multirun", action="store_true", help="sweep over values, as in seed=0,1,2")
    add("--config-dir", metavar="DIR", help="a folder of your own config groups")
    add("--show-config", action="store_true", help="print every setting, and do not train")
    add("--cache-only", action="store_true", help="encode the data, and do not train")


def _declare_sample(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", nargs="?", metavar="CHECKPOINT", help=_MODEL)
    add("--checkpoint", help="the same, by name")
    add("-n", "--num-samples", type=int, default=100, help="default: 100")
    _declare_output(parser)
    add("--seed", type=int, help="the same seed gives the same graphs")
    add("--temperature", type=float, help="default: the run's")
    add("--min-p", type=float, help="drop choices under this share of the likeliest")
    add("--novel", **_SWITCH, default=False, help="unlike the training graphs and each other")
    add("--nodes", type=_node_count, help="a count, or a range such as 10-20")
    add("--max-degree", type=int)
    for name in ("--connected", "--acyclic", "--planar"):
        add(name, **_SWITCH, default=False)
    add("--start", metavar="FILE", help="a graph that every sample completes")
    add("--label", help="the class to draw from, for a conditional model")
    add("--device", **_DEVICE)
    _declare_reading(parser)


def _declare_evaluate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("generated", help=_GRAPHS)
    add("reference", help="held-out graphs")
    add("--train", help="the training graphs, for novelty and the ratios")
    add("--validity", help="planar, tree, lobster, sbm or skeleton")
    add("--statistics", nargs="*", help="of degree, clustering, orbit, spectral and wavelet")
    add("--histograms", metavar="PICTURE", help="draw the samples' statistics against the data's")
    _declare_reading(parser)


def _declare_embed(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", help=_MODEL)
    add("graphs", nargs="?", default="-", help=_GRAPHS)
    add("-o", "--output", default="-", help="a .csv or .npy file; default: standard output")
    add("--device", **_DEVICE)
    _declare_reading(parser)


def _declare_index(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graphs", help=_GRAPHS)
    add("index", help="the file to write")
    add("--model", help=_MODEL)
    add("--device", **_DEVICE)
    _declare_reading(parser)


def _declare_search(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("index", help="a file from the index command")
    add("queries", nargs="?", default="-", help=_GRAPHS)
    add("-k", type=int, default=10, help="hits a query; default: 10")
    add("--model", help="the model that built the index; with none, the search is exact")
    add("--candidates", type=int, help="how many graphs to re-rank by their true distance")
    add("--draw", metavar="PICTURE", help="draw the hits beside their queries")
    add("--device", **_DEVICE)
    _declare_reading(parser)


def _declare_encode(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graphs", nargs="?", default="-", help=_GRAPHS)
    methods = "auto (the default), canonical, invariant, greedy, greedy_min or stepwise"
    add("--method", default="auto", help=methods)
    add("--seed", type=int, help="for the methods that choose at random")
    add("--workers", type=int, help="default: all cores")
    _declare_reading(parser)


def _declare_decode(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("strings", nargs="?", default="-", help="a file, or one string; - is standard input")
    add("--directed", action="store_true", help="a string does not say so itself")
    _declare_output(parser)


def _declare_draw(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graphs", nargs="?", default="-", help=_GRAPHS)
    add("-o", "--output", default="graphs.png", help="PNG, SVG or PDF; default: graphs.png")
    add("--limit", type=int, default=48, help="how many to draw; default: 48")
    _declare_reading(parser)


def _declare_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", default="-", help="default: graph6 on standard output")
    add("--output-format", help="such as isalgraph or graphml; default: by the suffix")


def _declare_reading(parser: argparse.ArgumentParser) -> None:
    from isalgraph_ml.io import ReadOptions

    kinds: dict[Any, dict[str, Any]] = {bool | None: _SWITCH, int | None: {"type": int}}
    group = parser.add_argument_group("reading graph files")
    for option in fields(ReadOptions):
        flag = "--" + option.name.replace("_", "-")
        group.add_argument(flag, help=option.metadata["help"], **kinds.get(option.type, {}))


def _node_count(text: str) -> int | tuple[int, int]:
    if not (match := re.fullmatch(r"\[?(\d+)(?:\s*[-,:]\s*(\d+))?]?", text)):
        raise argparse.ArgumentTypeError(f"expected a count or a range such as 10-20, not {text!r}")
    return (int(match[1]), int(match[2])) if match[2] else int(match[1])


def _show_warning(message: Any, category: type = IsalGraphWarning, *_: Any, **__: Any) -> None:
    kind = "warning" if category is IsalGraphWarning else category.__name__
    print(f"{kind}: {message}", file=sys.stderr)


_COMMANDS: list[tuple[Callable[[Arguments], None], Callable[[argparse.ArgumentParser], None]]] = [
    (train, _declare_train),
    (sample, _declare_sample),
    (evaluate, _declare_evaluate),
    (embed, _declare_embed),
    (index, _declare_index),
    (search, _declare_search),
    (encode, _declare_encode),
    (decode, _declare_decode),
    (draw, _declare_draw),
]
