"""Network files as people save them, and the wirings that are made of them."""

import bz2
import codecs
import gzip
import io
import itertools
import re
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from network_files import links, notes, read, written
from test_logical_files import as_sbml

from edgechaos.config.wiring_file import FORMATS, WiringFile
from edgechaos.models.maps.prior import Prior
from edgechaos.readers import read as reading
from edgechaos.readers.to_network import from_graph, graph_of

LINKS = [("b", "a", 0.5), ("c", "a", -1.5), ("a", "b", 2.0), ("a", "c", 1.25), ("b", "c", 3.0)]
EXPECTED = (("a", "b", "c"), ((1, 2), (0,), (0, 1)), ((0.5, 1.5), (2.0,), (1.25, 3.0)))
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
BANNER = "%%MatrixMarket matrix"


def essence(wiring):
    return wiring.names, wiring.sources, wiring.weights


def options_in(message):
    """Each option that a message offers, as a config would read it."""
    return [yaml.safe_load(option) for option in re.findall(r"`(\w+: [^`]+)`", message)]


# Edge lists


@given(
    st.permutations(LINKS),
    st.sampled_from([",", ", ", ";", "\t", " ", "   "]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(ENCODINGS),
    st.sampled_from([None, (0, 1, 2), (2, 1, 0)]),
    st.lists(st.booleans(), min_size=4, max_size=4),
)
@settings(max_examples=200)
def test_the_form_of_an_edge_list_changes_nothing(rows, separator, end, encoding, header, flags):
    quoted, comma, chatty, titled = flags
    mark = "," if comma and (quoted or "," not in separator) else "."
    rows = [(s, t, str(w).replace(".", mark)) for s, t, w in rows]
    if header:
        rows.insert(0, ("Source", "Target", "Weight"))
    field = '"{}"' if quoted else "{}"
    lines = [separator.join(field.format(row[n]) for n in header or range(3)) for row in rows]
    if chatty:
        lines[2] += " # sure?"
        lines = ["# made by me, for you; today", *lines[:2], "", *lines[2:], ""]
    if titled:
        lines.insert(0, "Table S1. My network")
    assert essence(from_graph(read(end.join(lines).encode(encoding)))) == EXPECTED


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        # Headers
        ("TF\ttarget\timportance\na\tb\t30\nb\ta\t2", "a>b:30; b>a:2"),
        ("Gene1,Gene2,EdgeWeight\na,b,0.9\nb,a,0", "a>b:0.9"),
        ("post,pre,synapses\na,b,3\nc,a,1", "b>a:3; a>c:1"),
        ("predator,prey\nfox,hare\nhare,grass", "hare>fox; grass>hare"),
        ('"from" "to" "weight"\n"1" "a" "b" 0.3\n"2" "b" "a" 2', "a>b:0.3; b>a:2"),
        ('"from" "to"\n"1" 7 8\n"2" 8 9', "7>8; 8>9"),
        (",source,target\n0,a,b\n1,b,c", "a>b; b>c"),
        (",0,1,2\n0,a,b,5\n1,b,c,6", "a>b:5; b>c:6"),
        ("Links from source to target\n\ntarget source\na b\nb c", "b>a; c>b"),
        ("# FromNodeId\tToNodeId\n1\t2\n2\t3", "1>2; 2>3"),
        ("# target weight source\na 1 b\nb -1 c", "b->a:1; c-|b:1"),
        ("source,target\na,b\nsource,target\nb,c", "a>b; b>c"),
        ('"SUID","name"\n"1","a (pd) b"\n"2","b (pd) c"', "a>b; b>c"),
        ("3 4\n1 2\n2 3\n3 1\n1 3", "1>2; 2>3; 3>1; 1>3"),
        ("node1,node2,0.5\nnode2,node3,2", "node1>node2:0.5; node2>node3:2"),
        ("node1,node2\nnode2,node3", "node1>node2; node2>node3"),
        ("source,target,weight\nsource,a,1\na,target,3", "source>a:1; a>target:3"),
        # Names
        ("source,target\n#a,b\nb,#a", "#a>b; b>#a"),
        ("a,b\na,clone #1\nb,clone #2", "a>b; a>clone #1; b>clone #2"),
        ("a,b\nb,c # sure, I think", "a>b; b>c"),
        ("a,b\na,tag #red\nb,tag #blue\nb,c #sure", "a>b; a>tag #red; b>tag #blue; b>c"),
        ("a,b #checked\n#b,c\nb,a", "a>b; b>a"),
        ("glucose F1,6BP\nF1,6BP PEP\nPEP glucose", "glucose>F1,6BP; F1,6BP>PEP; PEP>glucose"),
        ("fox,ant and bee\nant and bee,ant\nant,fox", "fox>ant and bee; ant and bee>ant; ant>fox"),
        ("p|1 q|2\nq|2 p|1", "p|1>q|2; q|2>p|1"),
        # Signs
        ("a b +\nb c −\nc a +-\na c ?", "a->b; b-|c; c>a; a>c"),
        ("Source Target Type\na b 1\nb a 2", "a->b; b-|a"),
        ("a,b,Activation,11\nb,c,Unknown,22\nc,a,Repression,33;44", "a->b; b>c; c-|a"),
        ("source,target,type\na,b,activation\nb,a,-", "a->b; b>a"),
        ("source,target,type\na,b,1\nb,a,0", "a>b; b>a"),
        ("source,target,sign,score\na,b,-1,5\nb,a,0,6", "a-|b:5; b>a:6"),
        ("tf,target,mor\na,b,1\nb,a,-0.5", "a->b:1; b-|a:0.5"),
        (
            "source,target,is_stimulation,is_inhibition\na,b,1,0\nb,a,0,1\na,c,1,1",
            "a->b; b-|a; a>c",
        ),
        ("a b {'weight': np.float64(0.5)}\nb a {'weight': -2}", "a->b:0.5; b-|a:2"),
        # Repeats
        ("a,b,3\na,b,1\nb,a,0\nb,a,2", "a>b:3; b>a:2"),
        ("a b +\na b -\nb a ?\nb a -\nb c +-\nb c +", "a>b; b-|a; b>c"),
        # Direction
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed", "a>b; b>a; b>c"),
        ("source,target,is_directed\na,b,False\nb,c,True", "a>b; b>a; b>c"),
        ("# Undirected graph\na b\nb c", "a>b; b>a; b>c; c>b"),
        ("# not undirected\na b\nb c", "a>b; b>c"),
        ("% sym positive\n1 2 5 900\n2 3 6 901", "1>2:5; 2>1:5; 2>3:6; 3>2:6"),
        ("#node1\tnode2\thomology\tcombined_score\na\tb\t0\t0.9", "a>b:0.9; b>a:0.9"),
        ("Neuron 1,Neuron 2,Type,Nbr\na,b,Sp,2\nb,a,Rp,2", "a>b:2"),
        # As saved
        ("a,é\né,b".encode("cp1252"), "a>é; é>b"),
        (",a,,b,1,\n,b,,c,3,", "a>b:1; b>c:3"),
        ("source,target,weight\na,b,\nb,c,", "a>b; b>c"),
        ('source,target,note\na,b,"two\nlines"\nb,c,x', "a>b; b>c"),
        pytest.param(f'source,target,note\na,b,"{"x " * 70_000}"', "a>b", id="a long field"),
        pytest.param(gzip.compress(b"a b\nb c", mtime=0), "a>b; b>c", id="gzip"),
        pytest.param(bz2.compress(b"a b\nb c"), "a>b; b>c", id="bzip2"),
        # Other formats, known by their content
        ("a -> b\nb -| c\nc <- d", "a->b; b-|c; d->c"),
        ("targets, factors\na, b\nb, 1", "b->a"),
        ("Gene\tRule\na\t( b )\nb\ta", "b->a; a->b"),
        ("a = b = True\n1: a* = not b\n1: b *= a and c", "b-|a; a->b; c->b"),
        ("NF-kB = Ca2+ AND NOT ERK1/2", "Ca2+->NF-kB; ERK1/2-|NF-kB"),
        ("to\\from,a,b\na,0,2\nb,0,0", "b>a:2"),
        (",b,a\na,2,\nb,,3", "a>b:2; b>a:3"),
        ('"","X1.a","b"\n"1 a",NA,2\n"b",3,NA', "1 a>b:2; b>1 a:3"),
        ("\t\t1\t3\n1\ta\t0\t2\n3\tb\t0\t0", "a>b:2"),
        (f"{BANNER} coordinate pattern symmetric\n%\n3 3 1\n2 1", "1>2; 2>1"),
        ('*Vertices 3\n1 "a b"\n2 c\n*Edges\n2 3\n*Arcs\n1 2 2 c Red', "a b>c:2; c>3:1; 3>c:1"),
        ("*Vertices 3\n*Arcslist\n1 2 3\n*Matrix\n0 0 0\n1 0 0\n0 0 0", "1>2:1; 1>3:1; 2>1:1"),
        (
            'graph [ node [ id 0 label "é [" ] node [ id 1 label "b" ] directed 1 '
            "edge [ source 0 target 1 value 1e-05 ] edge [ source 0 target 1 value 2e-05 ] ]",
            "é [>b:2e-05",
        ),
    ],
)
def test_what_is_read(content, expected):
    assert links(read(content)) == written(expected)


@pytest.mark.parametrize(
    ("content", "readings"),
    [
        ("cause,outcome\na,b\nb,a", ["a>b; b>a", "cause>outcome; a>b; b>a"]),
        ("cause,outcome,size\na,b,3\nb,a,4", ["a>b:3; b>a:4"]),
        ("gene1,gene2\ngene3,gene4", ["gene3>gene4", "gene1>gene2; gene3>gene4"]),
        (
            "0,1,2\n1,2,.5\n2,1,.2\n1,1,.1",
            ["1>2:.5; 2>1:.2; 1>1:.1", "0>1:2; 1>2:.5; 2>1:.2; 1>1:.1"],
        ),
        ("source,target\npredator,prey\nfox,hare", ["hare>fox", "predator>prey; fox>hare"]),
        ("tf,target,source\na,b,db\nb,a,db", ["a>b; b>a", "db>b; db>a"]),
        ("source,target\na,b,3\nb,a,4", ["a>b:3; b>a:4"]),
        ("a,b,3,x\nb,a,4,y", ["a>b:3; b>a:4"]),
        ("0,a,b\n1,b,c\n2,c,a", ["b>c; c>a", "a>b; b>c; c>a"]),
        ("a binds b\nb binds a", ["a>b; b>a", "a>binds; b>binds"]),
        ("a b 1\nb a n/a", ["a>b; b>a"]),
        ("source,target\na,!b\nb,a & b", ["b-|a; a->b; b->b", "a>!b; b>a & b"]),
        ("source target weight\na\tnot b\nb\ta", ["b-|a; a->b", None]),
        ("a,x & y\nb,a", ["x->a; y->a; a->b", "a>x & y; b>a"]),
        ("0 2 0\n0 0 3\n4 0 0", ["1>2:2; 2>3:3; 3>1:4", "0>0:3"]),
        ("a,b,c\n0,2,0\n0,0,3\n4,0,0", ["a>b:2; b>c:3; c>a:4", "0>0:3"]),
        (",x,y,z\na,0,2,0\nb,3,0,0", ["a>y:2; b>x:3"]),
        ("# directed, from an undirected one\na b\nb c", ["a>b; b>a; b>c; c>b", "a>b; b>c"]),
    ],
)
def test_each_option_that_a_refusal_offers_gives_its_reading(content, readings):
    with pytest.raises(ValueError, match=r"line \d") as refusal:
        read(content)
    for option, expected in zip(options_in(str(refusal.value)), readings, strict=True):
        if expected:
            assert links(read(content, **option)) == written(expected)


@pytest.mark.parametrize(
    ("content", "key", "expected"),
    [
        ("tf,target\nAb,cd\nCd,ab", "ignore_case", "Ab>Cd; Cd>Ab"),
        ("a b 1\nb a 2", "format", "a->b; b-|a"),
        ("a,b,1\nb,c,2", "transpose", "b>a:1; c>b:2"),
        ("source,target,sign\na,b,-1\nb,a,0", "columns", "a-|b; b>a"),
        ("source,target,reads\na,b,7\nb,a,8", "columns", "a>b:7; b>a:8"),
        ("regulator,target\ntarget,a", "columns", "regulator>target; target>a"),
        ("3 4\n1 2\n2 3\n3 1\n1 3", "columns", "3>4; 1>2; 2>3; 3>1; 1>3"),
        ("0,1\n1,2\n2,1", "columns", "1>2; 2>1"),
        ("# undirected\na b\nb c", "undirected", "a>b; b>c"),
        (",a,b\na,0,2\nb,0,0", "undirected", "a>b:2; b>a:2"),
    ],
)
def test_each_option_that_a_note_offers_gives_its_reading(content, key, expected):
    [option] = [option for option in options_in(notes(read(content))) if key in option]
    assert links(read(content, **option)) == written(expected)


def workbook():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a,b,1\nb,c,0,5\nc,a,2", "line 2 has 4 columns"),
        ("a,b,0,5\nb,a,1,5", "line 1 has 4 columns"),
        ("a b 1\nb a\nb c 1", "line 2: the weight is missing"),
        ("a b 1\nb a nan", "^line 2: the weight 'nan' is not a number(?!.*SIF)"),
        ("a;b;1.5\nb;a;1,500", "line 2: weights have both"),
        ("a,b\n,a\nb,a", "line 2: no name"),
        ('a,b\nb,"c\nc,a', "line 2 opens a quote"),
        ("a é\n".encode() + "b é".encode("cp1252"), "line 2 is not UTF-8, as other lines are"),
        (codecs.BOM_UTF8 + b"# nothing", "no links"),
        (",a,b,c\na,0,1,0\nb,0,0,l\nc,1,0,0", "line 3: 'l', in the column of c"),
        (",a,b,c\na,0,1,0\nb,0,1\nc,1,0,0", "line 3 has 2 entries"),
        ("targets, factors\na, b &\nb, a", "line 2: in the rule for a, it ends too early"),
        ("a = print('run')", "line 1: in the rule for a"),
        (f"{BANNER} coordinate real general\n2 2 1\n1 2 0,5", "line 3: '0,5'"),
        (f"{BANNER} coordinate real general\n2 3 1\n1 2 5", "square"),
        (f"{BANNER} coordinate real general\n2 2 2\n1 2 5", "1 entries, fewer"),
        ("*Vertices 2\n*Arcs\n1 3", "line 3: '3' is not a vertex"),
        ("*Vertices 99999999999\n*Arcs\n1 2", "declares"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "not valid GML"),
        ("<graphml><graph>", "not valid GraphML"),
        ("<sbml><model><listOfReactions/></model></sbml>", "Only SBML-qual"),
        pytest.param(workbook(), "an Excel workbook", id="workbook"),
        (b"\x93NUMPY\x01\0", "a NumPy array"),
        ('{"elements": {}}', "JSON"),
        ("digraph G {\na -> b\n}", "DOT"),
        ("<?xml version='1.0'?><!-- <graphml> --><gexf></gexf>", "GEXF"),
        ("<!DOCTYPE html>\n<html lang='en'></html>", "a web page"),
    ],
)
def test_what_is_faulty_is_refused_with_its_cause(content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_the_direction_is_told_with_a_link_that_shows_it():
    matrix = ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,0,0"
    assert "from row to column, so 'b' acts on 'c'" in notes(read(matrix))
    assert "from column to row, so 'c' acts on 'b'" in notes(read(matrix, transpose=True))
    food = read("predator,prey\nfox,hare")
    assert "from column 'prey' to column 'predator', so 'hare' acts on 'fox'" in notes(food)


# Options


def test_min_weight_keeps_the_strong_links_and_all_nodes():
    pairs = list(itertools.permutations("abcd", 2))
    text = "\n".join(f"{s},{t},{(-1) ** n * (n + 1)}" for n, (s, t) in enumerate(pairs))
    assert "`min_weight`" in notes(read(text))
    strong = read(text, min_weight=11)
    assert links(strong) == written("d->b:11; d-|c:12")
    assert sorted(strong) == list("abcd")
    with pytest.raises(ValueError, match="largest weight is 12"):
        read(text, min_weight=13)
    with pytest.raises(ValueError, match="needs weights"):
        read("a b\nb a", min_weight=1)


@pytest.mark.parametrize(
    "columns",
    [["y", "x", "z"], [2, 1, 3], "2,1,3", "source=y, target=X, weight=3", ("y", 1, "z")],
)
def test_columns_may_be_given_in_any_way(columns):
    assert links(read("x,y,z\na,b,3\nb,c,4", columns=columns)) == written("b>a:3; c>b:4")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"format": "csv"}, "format: .*'edges'"),
        ({"columns": [0, 1]}, "number from 1"),
        ({"columns": [1, 1]}, "twice"),
        ({"columns": [1, 7]}, "no column 7"),
        ({"columns": ["x", "y"]}, "no line names the columns 'x', 'y'"),
        ({"columns": {"size": 3}}, "no role 'size'"),
        ({"columns": [1, 2], "format": "sif"}, "without columns"),
        ({"min_weight": -1}, "min_weight"),
    ],
)
def test_a_faulty_option_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        read("a,b,1\nb,a,3", **options)


def test_an_entry_of_wirings_takes_the_same_options(tmp_path):
    (tmp_path / "net").write_text("x,y,z\na,B,3\nb,a,4\nb,c,5\nc,a,1")
    text = "{columns: [1, 2, z], ignore_case: yes, min_weight: 2e0, format: ~, undirected: null}"
    options = yaml.load(text, yaml.BaseLoader)  # as text, as a config is read
    entry = WiringFile(name="n", file=str(tmp_path / "net"), transpose=True, **options)
    assert WiringFile(**entry.model_dump()) == entry
    wiring = from_graph(graph_of(entry.file, entry))
    assert essence(wiring) == (("B", "a", "c"), ((1, 2), (0,), ()), ((4, 5), (3,), ()))


# Formats


def test_sif():
    graph = read("gene a\tpd\tb\tc\nb\tpp\tc\nc\t-1\tb\nd\t\t\n", "net.sif")
    assert links(graph) == written("gene a>b; gene a>c; b>c; c-|b")
    assert "d" in graph
    assert links(read("x pd F1,6BP\nF1,6BP pd y", "net.sif")) == written("x>F1,6BP; F1,6BP>y")
    gated = read("a 1 and1\nb -1 and1\nand1 1 c", "net.sif")
    assert (links(gated), len(gated)) == (written("a->c; b-|c"), 3)


def test_a_topo_file_has_signs_even_if_all_are_alike():
    assert links(read("Source Target Type\na b 1\nb a 1", "net.topo")) == written("a->b; b->a")
    assert links(read("a b 2\nb a 2", "net.topo")) == written("a-|b; b-|a")


def graphml(keys, *edges):
    nodes = "".join(f'<node id="{name}"/>' for name in "abc")
    ends = ("ab", "bc")
    body = "".join(
        f'<edge source="{s}" target="{t}">{x}</edge>' for (s, t), x in zip(ends, edges, strict=True)
    )
    return (
        f'<graphml xmlns:y="y">{keys}<graph edgedefault="directed">{nodes}{body}</graph></graphml>'
    )


def drawn(source, target):
    arrows = f'<y:Arrows source="{source}" target="{target}"/>'
    return f'<data key="g"><y:PolyLineEdge>{arrows}</y:PolyLineEdge></data>'


SIGN_KEY = '<key id="s" for="edge" attr.name="sign" attr.type="int"><default>-1</default></key>'
GML = """graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]
edge [ source 0 target 1 graphics [ targetArrow "standard" ] ]
edge [ source 1 target 0 graphics [ targetArrow "t_shape" ] ] ]"""
SIGNS = '<data key="sign">1</data>', '<data key="sign">-1</data>'
YED_KEY = '<key id="g" for="edge" yfiles.type="edgegraphics"/>'


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("x.sif", "x\t1\ty\ny -1 z\nz\t1\tx", "x->y; y-|z; z->x"),
        ("x.tpo", "x y 2\ny x 1", "x-|y; y->x"),
        ("x.csv", "pre,post,Type\nx,y,chemical\ny,z,electrical", "x>y; y>z; z>y"),
        ("x.csv", "pre,post,Type\nx,y,Send\ny,z,GapJunction", "x>y; y>z; z>y"),
        ("x.csv", "pre,post,synapse_type\nx,y,S\ny,z,EJ", "x>y; y>z; z>y"),
        ("x.csv", "source,target,sign\nx,y,2\ny,x,-0.5", "x->y:2; y-|x:0.5"),
        ("x.graphml", graphml(SIGN_KEY, '<data key="s">1</data>', ""), "a->b; b-|c"),
        ("x.graphml", graphml('<key id="sign" for="edge"/>', *SIGNS), "a->b; b-|c"),
        (
            "x.graphml",
            graphml(YED_KEY, drawn("none", "standard"), drawn("t_shape", "none")),
            "a->b; c-|b",
        ),
        ("x.gml", GML, "a->b; b-|a"),
        ("x.gml", GML.replace("directed 1", ""), "a->b; b-|a"),
        ("x.net", '*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1: 1 2 3\n2: 2 1 -4', "a->b:3; b-|a:4"),
        ("x.net", '*Vertices 2\n1 "a"\n2 "b"\n*Arcslist\n1 -2', "a>b"),
        ("x.csv.bz2", bz2.compress(b"a,b,+\nb,a,-", 1), "a->b; b-|a"),
    ],
    ids=range(14),
)
def test_signs_and_directions_are_found_where_programs_put_them(name, content, expected):
    assert links(read(content, name)) == written(expected)


@pytest.mark.parametrize("attribute", ["sign", "interaction", "effect"])
def test_a_graph_keeps_the_signs_that_its_file_would(attribute):
    graph = nx.DiGraph([("a", "b", {attribute: "activation"}), ("b", "a", {attribute: "inhibits"})])
    saved = read("\n".join(nx.generate_graphml(graph)))
    assert from_graph(graph, inhibition=0.5).signs == ((-1,), (1,))
    assert from_graph(saved, inhibition=0.5).signs == ((-1,), (1,))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target\na,b\n!c,b", "look like logic: !c"),
        ("source,target\na|c,b\nb,a", "look like logic: a.c"),
        ("source,target\na,and_1\nand_1,b", "look like logic: and_1"),
        ("CycD, 0\nb, CycD", "look like logic: 0"),
        ("a:1, !b\na:2, b & c\nb, a:2", "look like logic: a:2"),
        ("source,target,mood\na,b,inhibits\nb,a,activates", "'mood' may hold signs"),
        ("source,target,kind\na,b,blocks\nb,a,triggers", "'kind' may hold signs"),
        ("source,target,negated\na,b,TRUE\nb,a,FALSE", "'negated' may hold signs"),
        ("source,target,sign\na,b,activation\nb,a,-", "give no sign: -"),
        ("pre,post,chemical,electrical\na,b,0,3\nb,c,2,0", "'electrical' is of gap junctions"),
    ],
    ids=range(10),
)
def test_what_may_be_logic_and_goes_unused_is_a_warning(content, words, tmp_path):
    (tmp_path / "net.csv").write_text(content)
    with pytest.warns(UserWarning, match=words):
        reading.read_network(tmp_path / "net.csv")


def test_a_graph_is_told_of_names_that_look_like_logic_and_of_no_others():
    graph = nx.DiGraph([("H+ATPase", "Ca2+c"), ("Ca2+c", "birds and bats"), ("a & b", "Ca2+c")])
    assert [note for note in from_graph(graph).notes if "CHECK" in note] == [
        "CHECK: these were read as names, but look like logic: a & b"
    ]


def test_graphml_with_groups_and_mixed_directions():
    graph = read(
        """<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">
        <node id="box" yfiles.foldertype="group"><graph><node id="a"/><node id="b"/>
        <edge source="a" target="b"/></graph></node><node id="c"/>
        <edge source="b" target="c" directed="false"/></graph></graphml>"""
    )
    assert (links(graph), sorted(graph)) == (written("a>b; b>c; c>b"), ["a", "b", "c"])


def _matrix_market(graph):
    scipy.io.mmwrite(buffer := io.BytesIO(), nx.to_scipy_sparse_array(graph))
    return buffer.getvalue()


def _plain_matrix(graph):
    np.savetxt(buffer := io.BytesIO(), nx.to_numpy_array(graph))
    return buffer.getvalue()


def _frame(graph):
    return pd.DataFrame(
        list(graph.to_directed().edges(data="weight")), columns=["pre", "post", "w"]
    )


WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)).encode("utf-16"),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "pajek": lambda graph: "\n".join(nx.generate_pajek(graph)),
    "networkx": lambda graph: "\n".join(nx.generate_edgelist(graph.to_directed(), "\t")),
    "pandas": lambda graph: _frame(graph).to_csv(),
    "labelled": lambda graph: nx.to_pandas_adjacency(graph).to_csv(sep=";", decimal=","),
    "headed": lambda graph: nx.to_pandas_adjacency(graph).to_csv(index=False),
    "plain": _plain_matrix,
    "mtx": _matrix_market,
}
NAMES = ["TP53", "sea otter", "IL-2", "é", "F1,6BP", "clone #1"]


@pytest.mark.parametrize("writer", WRITERS)
@given(
    st.dictionaries(
        st.tuples(st.integers(0, 5), st.integers(0, 5)),
        st.sampled_from([1.0, 2.5, 1e-05, 3e20, -1.0, -0.25]),
        min_size=1,
    ),
    st.sampled_from([nx.DiGraph, nx.Graph]),
)
def test_what_a_library_writes_is_read_back(writer, weights, kind):
    names = list("123456") if writer in ("plain", "mtx") else NAMES
    graph = kind()
    graph.add_nodes_from(names)
    graph.add_weighted_edges_from((names[s], names[t], w) for (s, t), w in weights.items())
    found = links(read(WRITERS[writer](graph)))
    signed = {pair: size * (sign or 1) for pair, (size, sign) in found.items()}
    assert signed == {(s, t): w for s, t, w in graph.to_directed().edges(data="weight")}


SAMPLES = [
    "source,target,weight,sign\na,b,1,+\nb,a,2,-\n",
    '"from" "to"\n"1" "a" "b"\n"2" "b" "a"\n',
    "a b {'weight': 1}\nb a {}\n",
    "a 1 b\nb -1 and1\nand1 1 a\n",
    "targets, factors\na, !(b & a)\nb, a | b\n",
    ",a,b\na,0,1\nb,1,0\n",
    f"{BANNER} coordinate real symmetric\n2 2 1\n2 1 5\n",
    '*Network n\n*Vertices 2\n1 "a"\n*Arcs\n1 2 3\n',
    'graph [ node [ id 0 label "a" ] edge [ source 0 target 0 weight 1 ] ]',
    '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"/><graph><node id="a"/>'
    '<edge source="a" target="a"><data key="w">1</data></edge></graph></graphml>',
    as_sbml(("and", "a", ("not", "b"))),
    "a -> b\nb -| a\n$a: !b\n",
    "a&^b -> b\nb -| a\n",
    ".v 2\n.n 1 2 1 2\n1- 1\n.n 2 1 1\n0 1\n",
]
EDITS = st.tuples(
    st.floats(0, 1), st.integers(0, 6), st.sampled_from(["", *'\n\t ,;"#0129-.a([]<*!=é²'])
)


@given(st.sampled_from(SAMPLES), st.lists(EDITS, max_size=3), st.sampled_from([None, *FORMATS]))
@settings(max_examples=600)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(text, edits, format):
    for where, length, new in edits:
        start = int(where * len(text))
        text = text[:start] + new + text[start + length :]
    for choice in {None, format}:
        with suppress(ValueError):
            for size, sign in links(read(text, format=choice)).values():
                assert size is None or 0 < size < np.inf
                assert sign in (None, 1, -1)


# From a graph to a wiring


def test_names_are_text_and_numbers_go_by_value():
    assert from_graph(read("10 2\n2 007\n007 10\n")).names == ("2", "007", "10")
    assert from_graph(read("10 2\n2 NA\nNA 10\n")).names == ("10", "2", "NA")
    assert "look alike, but are different nodes: A, a" in notes(read("a b\nb A\nb a"))


RULES = "in a 1\na b -1\nb a 1\nb a 1\nb b 1\na c 0\n"


def test_each_rule_is_applied_and_told():
    wiring = from_graph(read(RULES))
    assert essence(wiring) == (("a", "b", "c", "in"), ((1, 3), (0,), (), ()), None)
    assert Prior.of_links(wiring.sources) == Prior((2, 1, 0, 0), wiring.sources)
    assert wiring.signs is None
    told = "\n".join(wiring.notes)
    for words in ("1 rows with weight 0", "1 repeated", "1 self-loops", "1 negative", "map: c, in"):
        assert told.count(words) == 1
    assert essence(from_graph(read(RULES), drop=True)) == (("a", "b"), ((1,), (0,)), None)
    with pytest.raises(ValueError, match="has no cycle"):
        from_graph(read("a b\nb c\nc c"), drop=True)


def test_signs_and_self_loops_are_kept_under_inhibition(rng):
    wiring = from_graph(read("a a -\na b +\nb b ?\nc a +"), drop=True, inhibition=0.25)
    assert (wiring.sources, wiring.signs) == (((0,), (0, 1)), ((-1,), (1, 0)))
    weights = Prior.of_links(wiring.sources, wiring.signs, 0.25).draw(2000, rng).weights
    assert (weights[:, 0, 0] == -1).all()
    assert (weights[:, 1, 0] > 0).all()
    assert (weights[:, 1, 1] < 0).mean() == pytest.approx(0.25, abs=0.04)


def test_any_networkx_graph_is_taken_and_left_as_it_is():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(10, 2, -1.0), (10, 2, -3.0), (2, 3, 2.0), (3, 3, 5.0)])
    before = graph.copy()
    wiring = from_graph(graph, inhibition=0.5)
    assert essence(wiring) == (("2", "3", "10"), ((1, 2), (0, 1), (0,)), ((2, 3), (2, 5), (3,)))
    assert wiring.signs == ((1, -1), (1, 1), (-1,))
    from_graph(graph, drop=True)
    assert nx.utils.graphs_equal(graph, before)
    assert from_graph(nx.grid_2d_graph(1, 2)).names == ("(0, 0)", "(0, 1)")
    partly = nx.DiGraph([(1, 2, {"weight": 2, "sign": "-"}), (2, 1, {"sign": 0})])
    wiring = from_graph(partly, inhibition=0.5)
    assert (wiring.weights, wiring.signs) == (None, ((0,), (-1,)))
    with pytest.raises(ValueError, match="same name"):
        from_graph(nx.DiGraph([(1, "1")]))
    with pytest.raises(ValueError, match="from 1 to 2: the weight 'nan'"):
        from_graph(nx.DiGraph([(1, 2, {"weight": np.nan})]))


def test_no_library_is_imported_before_a_file_is_read():
    code = "import sys, edgechaos.readers.to_network; print(*sys.modules)"
    root = Path(reading.__file__).parents[2]
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).split()
    assert not {"networkx", "pandas", "scipy"} & set(modules)
