# The tree that generated the instance, scored on the observed graph.
name: generating
