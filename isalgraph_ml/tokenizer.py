"""IsalGraph strings as token ids. Only the functions that need transformers load it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.codec.machine import ALPHABET
from isalgraph_ml.errors import InputError

if TYPE_CHECKING:
    from transformers import PreTrainedTokenizerFast

# In the order of their ids, which are fixed for good. New tokens go at the end.
TOKENS = ("<pad>", "<bos>", "<eos>", "<unk>", "<mask>", *ALPHABET)
PAD, BOS, EOS = range(3)

_FIRST_INSTRUCTION = TOKENS.index(ALPHABET[0])
_ID_OF_BYTE = np.zeros(128, np.int64)
_ID_OF_BYTE[list(ALPHABET.encode())] = [TOKENS.index(character) for character in ALPHABET]


def to_ids(string: str) -> np.ndarray:
    """The ids of a string between <bos> and <eos>, as the tokenizer gives them."""
    return np.concatenate(([BOS], _ID_OF_BYTE[to_program(string)], [EOS]), dtype=np.int64)


def from_ids(ids: Iterable[int]) -> str:
    """The string in a list, array or tensor of ids, up to <eos> and without special tokens."""
    characters = []
    for token in ids.tolist() if hasattr(ids, "tolist") else ids:
        if token == EOS:
            break
        if not 0 <= token < len(TOKENS):
            raise InputError(f"{token} is not a token id: they run from 0 to {len(TOKENS) - 1}")
        if token >= _FIRST_INSTRUCTION:
            characters.append(TOKENS[token])
    return "".join(characters)


def build_tokenizer() -> "PreTrainedTokenizerFast":
    """A stock fast tokenizer with one token a character, which adds <bos> and <eos>.

    A prompt for `generate` must not end in <eos>, so write its <bos> yourself:
    `tokenizer("<bos>VV", add_special_tokens=False)`.
    """
    from tokenizers import Regex, Tokenizer, decoders, models, pre_tokenizers, processors
    from transformers import PreTrainedTokenizerFast

    vocabulary = {token: index for index, token in enumerate(TOKENS)}
    backend = Tokenizer(models.WordLevel(vocabulary, unk_token="<unk>"))
    backend.pre_tokenizer = pre_tokenizers.Split(Regex(r"[\s\S]"), behavior="isolated")
    backend.post_processor = processors.TemplateProcessing(
        single="<bos> $A <eos>",
        pair="<bos> $A <eos> $B:1 <eos>:1",
        special_tokens=[("<bos>", BOS), ("<eos>", EOS)],
    )
    backend.decoder = decoders.Fuse()
    return PreTrainedTokenizerFast(
        tokenizer_object=backend,
        pad_token="<pad>",
        bos_token="<bos>",
        eos_token="<eos>",
        unk_token="<unk>",
        mask_token="<mask>",
        clean_up_tokenization_spaces=False,
        model_input_names=["input_ids", "attention_mask"],
    )
