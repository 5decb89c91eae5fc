"""Network files as people save them."""

import codecs
import tempfile
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgechaos.wiring.rules import load

LINKS = [("b", "a", 0.5), ("c", "a", -1.5), ("a", "b", 2.0), ("a", "c", 1.25), ("b", "c", 3.0)]
EXPECTED = (("a", "b", "c"), ((1, 2), (0,), (0, 1)), ((0.5, 1.5), (2.0,), (1.25, 3.0)))
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]


def read(content, name="net.txt", **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(Path(folder, name), **options)


def essence(wiring):
    return wiring.names, wiring.prior.sources, wiring.weights


@given(
    st.permutations(LINKS),
    st.sampled_from([",", ", ", ";", "\t", " ", "   "]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(ENCODINGS),
    st.sampled_from([None, (0, 1, 2), (2, 1, 0)]),
    st.lists(st.booleans(), min_size=3, max_size=3),
)
def test_the_form_of_an_edge_list_changes_nothing(links, separator, end, encoding, header, flags):
    quoted, comma, chatty = flags
    mark = "," if comma and (quoted or "," not in separator) else "."
    rows = [("Source", "Target", "Weight")] * bool(header)
    rows += [(s, t, str(w).replace(".", mark)) for s, t, w in links]
    field = '"{}"' if quoted else "{}"
    lines = [separator.join(field.format(row[n]) for n in header or range(3)) for row in rows]
    if chatty:
        lines = [
            "# made by me, for you; today",
            *lines[:2],
            "",
            f"{lines[2]} # sure?",
            *lines[3:],
            "",
        ]
    assert essence(read(end.join(lines).encode(encoding))) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_graphml(encoding):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(LINKS)
    graph = nx.convert_node_labels_to_integers(graph, label_attribute="name")
    assert essence(read("\n".join(nx.generate_graphml(graph)).encode(encoding))) == EXPECTED
    undirected = read("\n".join(nx.generate_graphml(nx.path_graph(3))))
    assert undirected.prior.sources == ((1,), (0, 2), (1,))


def test_sif_with_several_targets_and_lone_nodes():
    wiring = read("gene a\tpd\tb\tc\nb\tpd\tgene a\nd\t\t\n", "net.sif")
    assert essence(wiring) == (("b", "c", "d", "gene a"), ((3,), (3,), (), (0,)), None)


def test_names_are_text_and_numbers_go_by_value():
    assert read("10 2\n2 007\n007 10\n").names == ("2", "007", "10")
    assert "look alike, but are different nodes: A, a" in "".join(read("a b\nb A\nb a").notes)
    assert read("10 2\n2 NA\nNA 10\n").names == ("10", "2", "NA")


def test_each_rule_is_applied_and_told():
    text = "in a 1\na b -1\nb a 1\nb a 1\nb b 1\na c 0\n"
    wiring = read(text)
    assert essence(wiring) == (("a", "b", "c", "in"), ((1, 3), (0,), (), ()), None)
    told = "\n".join(wiring.notes)
    for words in (
        "1 rows with weight 0",
        "1 repeated",
        "1 self-loops",
        "1 negative",
        "lone map: c, in",
    ):
        assert words in told
    assert essence(read(text, drop=True)) == (("a", "b"), ((1,), (0,)), None)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a,b,1\nb,c,0,5\nc,a,2", "line 2 has 4 columns"),
        ("a,b,0,5\nb,a,1,5", "line 1 has 4 columns"),
        ("a b 1\nb a\nb c 1", "line 2: the weight is missing"),
        ("cause,outcome\na,b\nb,a", "line 1 may be a title, a header"),
        ("a b 1\nb a nan", "line 2: the weight"),
        ("a;b;1.5\nb;a;1,500", "line 2: weights have both"),
        ("0 1 0\n0 0 1\n1 0 0", "matrix"),
        ("a,b\n,a\nb,a", "line 2: no name"),
        (codecs.BOM_UTF8 + b"# nothing", "no links"),
        ("<graphml><graph>", "not valid GraphML"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_line(content, words):
    with pytest.raises(ValueError, match=words):
        read(content)
