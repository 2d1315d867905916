"""The networks, as transformers models, and the formats that they are stored in."""
