"""The search for good certificates. It is heuristic: only the verifier's word counts."""
