"""The plain generator: a stock Llama that says one instruction a step."""

import torch
from torch import Tensor
from transformers import GenerationConfig, LlamaConfig, LlamaForCausalLM
from transformers.models.llama.modeling_llama import apply_rotary_pos_emb

from isalgraph_ml.models.transformer import Memory
from isalgraph_ml.tokenizer import BOS, EOS, PAD, TOKENS

NEVER_SAID = [i for i, token in enumerate(TOKENS) if token.startswith("<") and i != EOS]


def build_plain(width: int, layers: int, heads: int, max_tokens: int) -> LlamaForCausalLM:
    ids = {"pad_token_id": PAD, "bos_token_id": BOS, "eos_token_id": EOS}
    shape = {
        "vocab_size": len(TOKENS),
        "hidden_size": width,
        "intermediate_size": 3 * width,
        "num_hidden_layers": layers,
        "num_attention_heads": heads,
        "max_position_embeddings": max_tokens + 1,
    }
    model = LlamaForCausalLM(LlamaConfig.from_dict(shape | ids))
    model.generation_config = GenerationConfig(
        do_sample=True, top_k=0, max_length=max_tokens + 1, suppress_tokens=NEVER_SAID, **ids
    )
    return model


def next_scores(model: LlamaForCausalLM, tokens: Tensor, memory: Memory) -> Tensor:
    """The (B, vocabulary) scores after one more token a row.

    This is Llama's forward pass over a `Memory`, which grows in place and lets finished rows go.
    """
    llama = model.model
    x = llama.embed_tokens(tokens)[:, None]  # (B, 1, D)
    cos, sin = llama.rotary_emb(x, torch.tensor([[memory.steps]], device=x.device))
    for number, layer in enumerate(llama.layers):
        attention, normed = layer.get_submodule("self_attn"), layer.input_layernorm(x)
        query, key, value = (
            attention.get_submodule(name)(normed).view(len(x), -1, 1, model.config.head_dim)
            for name in ("q_proj", "k_proj", "v_proj")
        )
        query, key = apply_rotary_pos_emb(query, key, cos, sin)
        mixed = memory.attend(number, query, key, value)
        x = x + attention.get_submodule("o_proj")(mixed.reshape(x.shape))
        x = x + layer.mlp(layer.post_attention_layernorm(x))
    memory.steps += 1
    scores = model.lm_head(llama.norm(x[:, 0]))
    scores[:, NEVER_SAID] = -torch.inf
    return scores
