"""Finding cuts: the pipeline, the paper's outer loop, rounding and refinement."""
