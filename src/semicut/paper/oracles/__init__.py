"""The oracles: each finds a cut, or feedback that separates X from the balanced cuts."""
