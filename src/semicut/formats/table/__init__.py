"""Every guess about a table's layout: its separator, its header and what its columns mean.

`dialect` tells how `rows` splits lines, and `preamble` and `headings` find the header. Each
`*_layout` module then tells the columns for the reader of that name, in the package above.
"""
