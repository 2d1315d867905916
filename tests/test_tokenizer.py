import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
import transformers as hf
from tokenizers.pre_tokenizers import ByteLevel

from isalgraph_ml.errors import InputError
from isalgraph_ml.tokenizer import (
    BOS,
    EOS,
    PAD,
    TOKENS,
    add_instructions,
    build_tokenizer,
    from_ids,
    to_ids,
)

STORED = Path(__file__).parent / "stored" / "tokenizer-1"
FIXED = ("<pad>", "<bos>", "<eos>", "<unk>", "<mask>", *"NnPpVvCcW.")
PROSE = ["Nine Pines Can View W. VVPnC, in convex caves.", "N n P p V v C c W .", "<isal:> isal:V"]


def tiny_gpt2():
    tokens = [*sorted(ByteLevel.alphabet()), "VV", "in", "<|endoftext|>"]
    vocabulary = {token: index for index, token in enumerate(tokens)}
    tokenizer = hf.GPT2Tokenizer(vocab=vocabulary, merges=[("V", "V"), ("i", "n")])
    end = tokenizer.eos_token_id
    config = hf.GPT2Config(
        vocab_size=len(tokens), n_embd=16, n_layer=1, n_head=2, bos_token_id=end, eos_token_id=end
    )
    torch.manual_seed(0)
    return tokenizer, hf.GPT2LMHeadModel(config).eval()


def tiny_uncased_bert(spare_rows=0):
    letters = "abcdefghijklmnopqrstuvwxyz.,<>:"
    tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *letters, *(f"##{c}" for c in letters)]
    tokenizer = hf.BertTokenizer(vocab={token: index for index, token in enumerate(tokens)})
    config = hf.BertConfig(
        vocab_size=len(tokens) + spare_rows,
        hidden_size=16,
        num_hidden_layers=1,
        num_attention_heads=2,
        intermediate_size=16,
    )
    torch.manual_seed(0)
    return tokenizer, hf.BertForMaskedLM(config).eval()


@pytest.fixture(scope="module", params=["built", "stored"])
def tokenizer(request):
    if request.param == "built":
        return build_tokenizer()
    return hf.AutoTokenizer.from_pretrained(STORED)


def test_ids_are_fixed(tokenizer):
    assert TOKENS == FIXED
    assert tokenizer.get_vocab() == {token: index for index, token in enumerate(FIXED)}
    assert (tokenizer.pad_token_id, tokenizer.bos_token_id, tokenizer.eos_token_id) == (0, 1, 2)
    assert (PAD, BOS, EOS) == (0, 1, 2)
    assert tokenizer.is_fast


def test_strings_round_trip_with_case_and_without_spaces(tokenizer):
    rng = random.Random(0)
    for length in range(60):
        string = "".join(rng.choices("NnPpVvCcW.", k=length))
        ids = tokenizer.encode(string)
        assert ids == [1, *map(FIXED.index, string), 2] == to_ids(string).tolist()
        assert tokenizer.decode(ids, skip_special_tokens=True) == from_ids(ids) == string


def test_foreign_characters_are_unknown_tokens_or_errors(tokenizer):
    assert tokenizer.encode("Vx \n\nV") == [1, 9, 3, 3, 3, 3, 9, 2]
    with pytest.raises(InputError, match="position 1"):
        to_ids("Vx")
    with pytest.raises(InputError, match="-100 is not a token id"):
        from_ids([1, -100])


def test_ids_convert_from_arrays_and_tensors():
    assert to_ids("").dtype == np.int64
    assert from_ids(torch.tensor([0, 1, 9, 14, 10, 2, 9])) == from_ids(to_ids("V.v")) == "V.v"


def test_padding_truncation_pairs_and_offsets(tokenizer):
    batch = tokenizer(["V", "VvC"], padding=True)
    assert batch["input_ids"] == [[1, 9, 2, 0, 0], [1, 9, 10, 11, 2]]
    assert batch["attention_mask"] == [[1, 1, 1, 0, 0], [1] * 5]
    assert tokenizer.encode("VvCc", truncation=True, max_length=4) == [1, 9, 10, 2]
    pair = tokenizer("Vv", "C", return_token_type_ids=True, return_offsets_mapping=True)
    assert pair["input_ids"] == [1, 9, 10, 2, 11, 2]
    assert pair["token_type_ids"] == [0, 0, 0, 0, 1, 1]
    assert pair["offset_mapping"] == [(0, 0), (0, 1), (1, 2), (0, 0), (0, 1), (0, 0)]


def test_stock_collators(tokenizer):
    rows = [tokenizer("V"), tokenizer("VvC")]
    assert hf.DataCollatorWithPadding(tokenizer)(rows)["input_ids"][0].tolist() == [1, 9, 2, 0, 0]
    causal = hf.DataCollatorForLanguageModeling(tokenizer, mlm=False)(rows)
    assert causal["labels"][0].tolist() == [1, 9, 2, -100, -100]
    masked = hf.DataCollatorForLanguageModeling(
        tokenizer, mlm_probability=1.0, mask_replace_prob=1.0, random_replace_prob=0.0
    )(rows)
    assert masked["input_ids"].tolist() == [[1, 4, 2, 0, 0], [1, 4, 4, 4, 2]]


def test_a_prompt_goes_into_stock_generate(tokenizer):
    config = hf.GPT2Config(
        vocab_size=15, n_embd=8, n_layer=1, n_head=1, bos_token_id=1, eos_token_id=2
    )
    prompt = tokenizer("<bos>VV", add_special_tokens=False, return_tensors="pt")
    output = hf.GPT2LMHeadModel(config).generate(**prompt, max_new_tokens=3, pad_token_id=PAD)
    assert output[0, :3].tolist() == [1, 9, 9]


def test_a_saved_tokenizer_loads_without_this_package(tmp_path):
    build_tokenizer().save_pretrained(tmp_path)
    code = (
        "import sys; sys.modules['isalgraph_ml'] = None\n"
        "from transformers import AutoTokenizer\n"
        "print(AutoTokenizer.from_pretrained('.', trust_remote_code=False).encode('VvC.'))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.strip() == "[1, 9, 10, 11, 14, 2]", done.stderr


@pytest.mark.parametrize("make", [tiny_gpt2, tiny_uncased_bert])
def test_added_instructions_leave_text_alone_also_after_saving(make, tmp_path):
    tokenizer, model = make()
    old_size, old_ids = len(tokenizer), tokenizer(PROSE)["input_ids"]
    old_logits = model(torch.tensor(old_ids[:1])).logits

    ids = add_instructions(tokenizer, model)
    assert ids == dict(zip("NnPpVvCcW.", range(old_size, old_size + 10), strict=True))
    tokenizer.save_pretrained(tmp_path)
    model.save_pretrained(tmp_path)
    loaded = hf.AutoTokenizer.from_pretrained(tmp_path), type(model).from_pretrained(tmp_path)

    for new_tokenizer, new_model in [(tokenizer, model), loaded]:
        assert new_tokenizer(PROSE)["input_ids"] == old_ids
        spelled = new_tokenizer.encode("<isal:V><isal:v><isal:.>", add_special_tokens=False)
        assert spelled == [ids["V"], ids["v"], ids["."]]
        assert "<isal:v>" in new_tokenizer.decode(spelled, skip_special_tokens=True)
        logits = new_model(torch.tensor(old_ids[:1])).logits
        assert logits.shape[-1] == old_size + 10
        torch.testing.assert_close(logits[..., :old_size], old_logits)
        assert torch.equal(logits.argmax(-1), old_logits.argmax(-1))


def test_adding_instructions_twice_keeps_what_was_learned():
    tokenizer, model = tiny_gpt2()
    ids = add_instructions(tokenizer, model)
    model.get_input_embeddings().weight.data[ids["V"]] = 7.0
    assert add_instructions(tokenizer, model) == ids
    assert (model.get_input_embeddings().weight[ids["V"]] == 7.0).all()


def test_spare_rows_are_used_and_not_cut_off():
    tokenizer, model = tiny_uncased_bert(spare_rows=32)
    rows = model.config.vocab_size
    add_instructions(tokenizer, model)
    assert len(model.get_input_embeddings().weight) == rows
