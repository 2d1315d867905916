"""IsalGraph strings as token ids. Only the functions that need transformers load it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.codec.machine import ALPHABET
from isalgraph_ml.errors import InputError

if TYPE_CHECKING:
    from transformers import PreTrainedModel, PreTrainedTokenizerBase, PreTrainedTokenizerFast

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


def add_instructions(
    tokenizer: "PreTrainedTokenizerBase", model: "PreTrainedModel"
) -> dict[str, int]:
    """Give a text tokenizer and its model a token for each instruction and the separator.

    `V` is spelled `<isal:V>`, and so on, so ordinary text tokenizes as before. Returns each
    character's id. A second call, as after loading, changes nothing and returns the same ids.
    """
    from tokenizers import AddedToken

    spellings = {character: f"<isal:{character}>" for character in ALPHABET}
    known = tokenizer.get_vocab()
    missing = [character for character in ALPHABET if spellings[character] not in known]
    tokenizer.add_tokens([AddedToken(spellings[new], normalized=False) for new in missing])
    vocabulary = tokenizer.get_vocab()
    ids = {character: vocabulary[spelling] for character, spelling in spellings.items()}

    rows = max(vocabulary.values()) + 1
    embeddings: Any = model.get_input_embeddings()
    if rows > len(embeddings.weight):  # some models have rows to spare
        model.resize_token_embeddings(rows, mean_resizing=False)
    if missing:
        letters = {ids[new]: tokenizer.encode(new, add_special_tokens=False) for new in missing}
        _start_rows(model, letters, len(known))
    return ids


def _start_rows(model: Any, letters: dict[int, list[int]], old_rows: int) -> None:
    """Start each new token halfway between its letter and the mean token.

    Its letter sets it apart from the other new tokens, which speeds up learning. As an average
    of old tokens it never outscores them all, so the likeliest next token stays what it was.
    """
    reader, writer = model.get_input_embeddings(), model.get_output_embeddings()
    for table in (reader.weight, getattr(writer, "weight", None), getattr(writer, "bias", None)):
        if table is not None:
            rows = table.data
            mean = rows[:old_rows].mean(0)
            for token, letter in letters.items():
                rows[token] = (mean + rows[letter].mean(0)) / 2 if letter else mean
