# A graph of your own. Other options of read_graph may be added, as model.OPTION=VALUE.
name: file
path: null            # a file, a folder of graphs, or a list of either
format: null
weights: auto         # or ignore, or abs
smallest: null        # from folders, take only this many graphs, the smallest files first
