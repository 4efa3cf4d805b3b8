"""Other tools' formats that would pass for a table or a METIS file, and are refused by name."""

import re

from semicut.errors import InputError
from semicut.formats.options import flag

_BY_CONTENT = {
    rb"\s*+(?:\[\s*+)?\{\s*+[\"}]|\s*+\[\s*+\[.*\],\s*\[|\s*+\[\s*\n": "JSON",
    rb"(?:\s*+//.*+)*+\s*+(?:strict )?(?:di)?graph\b[^\n{]*+\s*+\{(?!['}]|\"\w+\":)": "DOT",
    rb"(?i)\s*+dl[\s,]++n\s*+=": "UCINET DL",
    rb"(?i)\s*+nodedef>": "GDF",
    rb"(?i)\s*+\*node data": "VNA",
    rb"\s*+(?:#.*\n)*+LEDA\.GRAPH": "LEDA",
    rb"\s*+\(tlp ": "Tulip",
    rb"\s*+(?:Weighted)?AdjacencyGraph\s*\n": "Ligra's adjacency format",
    rb"\s*+>>(?:di)?(?:graph|sparse)6<<": "graph6",
    rb"\s*+t # \d.*\nv \d": "gSpan",
    rb"\s*+(?:ply\s*\nformat |C?OFF\s*\n\s*+[\d#]|solid\b.*\n\s*facet )": "a surface mesh",
    rb"\s*+NAME\s*+:(?:.*\n)+?\s*DIMENSION\s*+:": "TSPLIB",
    rb"\s*+0\s*\n\s*\d+\s+\d+\s*\n\s*[01]\s+[01]{3}\s*\n": "Scotch",
    rb"#.*\n# GMT .*\n#.*\n\S+ \d+\n(?:\S+ 0\n)*+\S+ \{": "NetworkX's multiline adjacency list",
}
_BY_SUFFIX = {
    **dict.fromkeys((".hgr", ".hmetis"), "hMETIS's hypergraph format"),
    **dict.fromkeys((".g6", ".s6", ".d6"), "graph6"),
    **dict.fromkeys((".ele", ".node", ".poly"), "Triangle's and TetGen's format"),
    **dict.fromkeys((".hb", ".rb", ".rua", ".rsa", ".psa"), "Harwell-Boeing"),
    **dict.fromkeys((".su2", ".inp", ".bdf", ".nas", ".unv", ".neu"), "a solver's mesh"),
    ".patoh": "PaToH's hypergraph format",
    ".lgl": "LGL",
    ".tgf": "TGF",
    ".lad": "LAD",
    ".obj": "a surface mesh",
}
_LGL_LINE = re.compile(rb"(# )?([^\s#,;]+)(?: \S+)?\s*")


def _is_lgl(head: bytes) -> bool:
    """Whether `# vertex` lines head lists of neighbours, among which some of them come again."""
    lines = [_LGL_LINE.fullmatch(line) for line in head.split(b"\n")[:-1] if line.strip()]
    if not lines or not all(lines) or not head.startswith(b"# "):
        return False
    heads = [line[0][2:].strip() for line in lines if line and line[1]]
    listed = {line[2] for line in lines if line and not line[1]}
    return len(heads) > 1 and b" " not in b"".join(heads) and not listed.isdisjoint(heads)


def _is_tgf(head: bytes) -> bool:
    """Whether the lines above a lone # give each id once, and those below join these ids."""
    if not re.match(rb"(?:\d+(?: .*)?\n)++#\s*\n\d+ \d", head):
        return False
    above, below = (part.splitlines() for part in re.split(rb"\n#\s*\n", head, maxsplit=1))
    ids = {line.split()[0] for line in above}
    joined = all(ids.issuperset(line.split()[:2]) for line in below[:-1] or below)
    return len(ids) == len(above) and joined


def refuse_foreign(head: bytes, suffix: str) -> None:
    way_out = "export it as GraphML, or as a table of edges"
    head = head[:4096]
    for pattern, name in _BY_CONTENT.items():
        if re.match(pattern, head):
            raise InputError(f"{name} is not read; {way_out}")
    for fits, name in ((_is_lgl, "LGL"), (_is_tgf, "TGF")):
        if fits(head):
            raise InputError(f"{name} is not read; {way_out}")
    if suffix in _BY_SUFFIX:
        raise InputError(
            f"a name in {suffix} stands for {_BY_SUFFIX[suffix]}, which is not read; {way_out}. "
            f"Only if the name is wrong, say what it holds, as with {flag('format', 'edgelist')}"
        )
