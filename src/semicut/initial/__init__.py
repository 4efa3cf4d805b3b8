"""Initial cuts: from an embedding, from whole components, or by trying them all."""
