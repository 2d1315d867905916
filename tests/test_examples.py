"""The scripts under scripts/examples, on tiny models and without a network."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import torch
from transformers import AutoModelForCausalLM, AutoTokenizer

import isalgraph_ml as ig
from isalgraph_ml.tokenizer import add_instructions
from tests.test_tokenizer import tiny_gpt2

EXAMPLES = Path(__file__).parents[1] / "scripts" / "examples"


@pytest.fixture(scope="module")
def gpt2():
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / "finetune_gpt2.py")))


@pytest.fixture(scope="module")
def bert():
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / "classify_bert.py")))


def test_prompts_are_judged_as_networkx_judges_them(gpt2):
    for graph in nx.graph_atlas_g()[1:209]:
        one_cycle = nx.is_connected(graph) and len(nx.cycle_basis(graph)) == 1
        is_cycle = one_cycle and all(degree == 2 for _, degree in graph.degree)
        assert gpt2.Prompt("tree", 5).fits(graph) == (len(graph) == 5 and nx.is_tree(graph))
        assert gpt2.Prompt("unicyclic graph", 6).fits(graph) == (len(graph) == 6 and one_cycle)
        assert gpt2.Prompt("cycle", 4).fits(graph) == (len(graph) == 4 and is_cycle)


def test_training_rows_answer_their_prompts_and_leave_out_the_held_out_ones(gpt2):
    tokenizer, model = tiny_gpt2()
    ids = add_instructions(tokenizer, model)
    characters = {token: character for character, token in ids.items()}
    for row in gpt2.training_rows(tokenizer, ids, 200):
        length = row["labels"].count(-100)
        text = tokenizer.decode(row["input_ids"][:length])
        family, nodes = re.fullmatch(r"a (.+) with (\d+) nodes:", text).groups()
        prompt = gpt2.Prompt(family, int(nodes))
        assert prompt not in gpt2.HELD_OUT
        assert prompt.fits(ig.decode("".join(map(characters.get, row["labels"][length:-1]))))


def test_finetuning_reports_and_saves_a_whole_model(gpt2, tmp_path, capsys):
    tokenizer, model = tiny_gpt2()
    tokenizer.save_pretrained(tmp_path / "in")
    model.save_pretrained(tmp_path / "in")
    gpt2.main([f"--model={tmp_path}/in", "--steps=3", "--samples=2", f"--output={tmp_path}/out"])
    assert re.search(r"^all +\d+% -> \d+% +\d+% -> \d+%$", capsys.readouterr().out, re.MULTILINE)

    tuned = AutoModelForCausalLM.from_pretrained(tmp_path / "out").get_input_embeddings().weight
    start = model.get_input_embeddings().weight
    assert len(tuned) == len(AutoTokenizer.from_pretrained(tmp_path / "out")) == len(start) + 10
    used, unused = tokenizer.encode(":")[0], tokenizer.encode("~")[0]
    assert torch.equal(tuned[unused], start[unused])
    assert not torch.equal(tuned[used], start[used])


def test_folds_keep_equal_strings_together_and_balance_the_classes(bert):
    strings = ["V" * (index % 20) for index in range(60)]
    labels = np.arange(60) % 2
    folds = bert.assign_folds(strings, labels, 5, seed=0)
    assert len(set(zip(strings, folds, strict=True))) == 20
    for fold in range(5):
        assert np.bincount(labels[folds == fold]).tolist() == [6, 6]


def test_bert_tells_stars_from_cycles(bert, tmp_path, capsys):
    graphs = [make(nodes) for nodes in range(4, 16) for make in (nx.star_graph, nx.cycle_graph)]
    union = nx.disjoint_union_all(graphs)
    (tmp_path / "X_A.txt").write_text("".join(f"{u + 1}, {v + 1}\n" for u, v in union.edges))
    owners = "".join(f"{number}\n" * len(graph) for number, graph in enumerate(graphs, 1))
    (tmp_path / "X_graph_indicator.txt").write_text(owners)
    (tmp_path / "X_graph_labels.txt").write_text("-1\n1\n" * 12)
    bert.main([str(tmp_path), "--folds=2", "--epochs=30", "--repeats=1"])
    printed = dict(re.findall(r"^(\w[\w ]*?) +([\d.]+)%", capsys.readouterr().out, re.MULTILINE))
    assert float(printed["majority class"]) == 50
    assert float(printed["BERT"]) > 90
