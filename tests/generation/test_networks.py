import numpy as np
import pytest
import torch

from isalgraph_ml.codec.phrases import END, GROW, SPLIT
from isalgraph_ml.config import SamplingConfig
from isalgraph_ml.data.batches import PhraseBatches, TensorView
from isalgraph_ml.data.cache import encode_cached
from isalgraph_ml.data.features import trace
from isalgraph_ml.generation.choosing import NO_CHOICE, choose, survivors
from isalgraph_ml.generation.phrase_sampler import Request, _say
from isalgraph_ml.models.lookup import sum_rows, sum_rows_anywhere
from isalgraph_ml.models.phrase import PhraseConfig, PhraseModel
from isalgraph_ml.models.plain import build_plain, next_scores
from isalgraph_ml.models.transformer import WINDOW, Memory, Transformer
from isalgraph_ml.training.optimizer import MuonAdamW
from tests.helpers import decoded_graphs


@pytest.fixture(autouse=True)
def _seeded():
    torch.manual_seed(0)


def test_the_cpu_lookup_matches_torch_both_ways():
    tables = [torch.randn(rows, 8, requires_grad=True) for rows in (5, 9)]
    indices = [torch.randint(5, (20, 3)).short(), torch.randint(9, (20, 1))]
    ours, theirs = sum_rows(*zip(tables, indices, strict=True)), sum_rows_anywhere(tables, indices)
    torch.testing.assert_close(ours, theirs)
    gradients = [torch.autograd.grad(sums.square().sum(), tables) for sums in (ours, theirs)]
    torch.testing.assert_close(*gradients)


@torch.no_grad()
def test_stepping_with_memory_matches_the_whole_pass_as_rows_finish():
    transformer, x = Transformer(16, 2, 2), torch.randn(4, 70, 16)
    whole, memory, live = transformer(x), Memory(2, 4, 2, WINDOW, 16, x.device), np.arange(4)
    ends = np.array([2, 69, 40, 69])
    for step in range(70):
        stepped = transformer(x[live, step : step + 1], memory=memory)
        torch.testing.assert_close(stepped[:, 0], whole[live, step], atol=1e-5, rtol=1e-4)
        live = live[survivors(ends[live] > step, memory)]


@torch.no_grad()
def test_our_llama_steps_match_the_stock_forward_pass():
    model, ids = build_plain(16, 2, 2, 20).eval(), torch.randint(5, 15, (3, 12))
    for parameter in model.parameters():
        parameter.normal_(std=0.3)
    whole, memory = model(ids).logits, Memory(2, 3, 2, 12, 16, ids.device)
    for step in range(12):
        ours = next_scores(model, ids[:, step], memory)
        torch.testing.assert_close(ours[:, 5:], whole[:, step, 5:], atol=1e-5, rtol=1e-4)


@pytest.mark.parametrize("directed", [False, True])
def test_the_phrase_loss_is_finite_and_ignores_the_rest_of_the_batch(tmp_path, directed):
    corpus = encode_cached(decoded_graphs(10, directed), tmp_path, "greedy")
    batches, model = PhraseBatches(corpus, "block", np.zeros(10, int)), PhraseModel(PhraseConfig())
    together = model(*batches(np.arange(10), np.random.default_rng(0)))
    random = np.random.default_rng(0)
    apart = sum(model(*batches(np.array([i]), random)) for i in range(10))
    assert together.isfinite()
    torch.testing.assert_close(together, apart)


def test_choices_follow_the_tempered_and_trimmed_softmax():
    scores = np.tile(np.log([0.64, 0.32, 0.04, 1]), (20_000, 1)).astype(np.float32)
    scores[:, 3] = -np.inf

    def shares(**settings):
        chosen = choose(scores, SamplingConfig(**settings), np.random.default_rng(0))
        return np.bincount(chosen, minlength=4) / len(chosen)

    assert shares() == pytest.approx([0.64, 0.32, 0.04, 0], abs=0.01)
    assert shares(min_p=0.1) == pytest.approx([2 / 3, 1 / 3, 0, 0], abs=0.01)
    assert shares(temperature=0.5) == pytest.approx([0.797, 0.199, 0.003, 0], abs=0.01)
    assert choose(scores[:1, 3:], SamplingConfig(), np.random.default_rng(0)) == NO_CHOICE


def test_the_optimizer_matches_torchs_muon_and_adamw():
    ours, theirs = torch.nn.Linear(24, 8), torch.nn.Linear(24, 8)
    theirs.load_state_dict(ours.state_dict())
    optimizers = [
        MuonAdamW(ours, 0.01, 0.1),
        torch.optim.Muon([theirs.weight], 0.01, 0.1, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW([theirs.bias], 0.01, (0.9, 0.99), weight_decay=0.1),
    ]
    for x in torch.randn(5, 32, 24):
        (ours(x).square().sum() + theirs(x).square().sum()).backward()
        for optimizer in optimizers:
            optimizer.step()
            optimizer.zero_grad()
    torch.testing.assert_close(ours.weight, theirs.weight, atol=5e-4, rtol=0)  # theirs is bfloat16
    torch.testing.assert_close(ours.bias, theirs.bias, atol=5e-4, rtol=0)


@torch.no_grad()
@pytest.mark.parametrize("directed", [False, True])
def test_the_sampler_sees_what_training_sees(directed):
    """At min_p 1, each sampled phrase must be the likeliest one when the whole is replayed."""
    model = PhraseModel(PhraseConfig(width=16, classes=3)).eval()
    nothing = np.empty((0, 2), np.int32)
    requests = [Request(size, size % 3, 60, nothing, None) for size in (4, 30, 9, 41)]
    said = _say(model, requests, directed, SamplingConfig(min_p=1), np.random.default_rng(0))
    assert max(map(len, said)) > WINDOW
    for request, phrases in zip(requests, said, strict=True):
        missing = request.size - 1 - np.isin(phrases[:, 0], (GROW, SPLIT)).sum()
        whole = np.array([*phrases[phrases[:, 0] != END], *[(SPLIT, 0)] * missing, (END, 0)], "i4")
        arrays, choices = trace(whole, np.array([len(whole)]), directed)
        view, tables = TensorView.of(arrays), model.tables()
        hidden = model.read(view, torch.tensor([request.label]), tables)
        scores = model.score(view, hidden, model.key(hidden), tables)[: len(phrases)]
        chosen = scores[np.arange(len(phrases)), choices[0, : len(phrases)]]
        torch.testing.assert_close(chosen, scores.amax(1), atol=1e-4, rtol=0)
        torch.testing.assert_close(scores.exp().sum(1), torch.ones(len(phrases)))
