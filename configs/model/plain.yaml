# A stock Llama, one step an instruction.
kind: plain
width: 64
layers: 3
heads: 2
