# A graph of your own. Other options of read_graph may be added, as model.OPTION=VALUE.
name: file
path: null            # a file, a folder of graphs, or a list of either
format: null
weights: auto         # or ignore, abs or count
smallest: null        # from folders, take only this many graphs, the smallest files first
labels: null          # known clusters: a file, attribute:NAME of a GML or GraphML file, or listed
