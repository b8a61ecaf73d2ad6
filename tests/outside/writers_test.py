"""opinfer reads what pandas, NetworkX and igraph write."""

import json
import re
import shlex
import unittest
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import igraph
import networkx
import pandas
from program import SOURCE, ProgramTest

CASES = SOURCE / "tests/framework/io/cases"
EDGES = [(0, 1, 0.5), (0, 2, -1.5), (0, 3, 0.25), (1, 2, 2.0), (3, 4, -0.75), (4, 5, 3.0)]


class Writers(ProgramTest):
    def model_of(self, *arguments: str | Path) -> tuple[list, list]:
        self.opinfer(
            "learn", *arguments, "--strategy", "ols", "--no-report", "--force", "--out", "m"
        )
        model = json.loads((self.folder / "m/model.json").read_text(encoding="utf-8"))
        return model["agents"], model["edges"]

    def test_one_table_in_every_format_gives_one_model(self) -> None:
        self.opinfer("simulate", "--agents", "5", "--decimals", "3", "--out", "data")
        table = pandas.read_csv(self.folder / "data/opinions.csv")
        table.loc[3, "a2"] = None
        for name in ["t.csv", "t.csv.gz", "t.zip"]:
            table.to_csv(self.folder / name, index=False)
        table.to_excel(self.folder / "t.xlsx")
        table.to_stata(self.folder / "old.dta")
        table.astype("float32").to_stata(self.folder / "new.dta", version=118, write_index=False)
        expected = self.model_of("t.csv")
        for name in ["t.csv.gz", "t.zip", "t.xlsx", "old.dta", "new.dta"]:
            with self.subTest(name):
                self.assertEqual(self.model_of(name), expected)

    def test_the_command_that_inspect_prints_runs(self) -> None:
        for name, agents in [("panel_pid", 12), ("event_log", 4), ("missing_codes", 8)]:
            with self.subTest(name):
                last_line = self.opinfer("inspect", CASES / f"tables/{name}.csv").splitlines()[-1]
                self.assertEqual(len(self.model_of(*shlex.split(last_line)[2:-2])[0]), agents)

    def test_a_node_without_opinions_is_left_out(self) -> None:
        self.opinfer(
            "learn",
            CASES / "graphs/six.csv",
            "--strategy",
            "ols",
            "--no-report",
            "--truth",
            CASES / "graphs/extra_node.csv",
            "--out",
            "m",
        )
        self.assertIn("left out the node 'a6'", (self.folder / "m/model.json").read_text())

    def expect_edges(
        self, write: Callable[[str], None], directed: bool, weighted: bool, says_direction: bool
    ) -> None:
        write(str(self.folder / "g"))
        flags = ["--graph-direction", "directed"] if directed and not says_direction else []
        shown = self.opinfer("inspect", "g", "--as-graph", *flags)
        self.assertIn(", directed." if directed else ", undirected.", shown)
        rows = re.findall(r"^ *n?(\d) +n?(\d) +[+-] *(\S*)$", shown, re.MULTILINE)
        self.assertEqual(
            sorted((int(a), int(b), float(w or 1)) for a, b, w in rows),
            [(a, b, w if weighted else 1) for a, b, w in EDGES],
            shown,
        )

    def test_networkx(self) -> None:
        writers = [
            (networkx.write_graphml, {}, True, True),
            (networkx.write_gml, {}, True, True),
            (networkx.write_pajek, {}, True, True),
            (networkx.write_adjlist, {}, False, False),
            (networkx.write_weighted_edgelist, {}, True, False),
            (networkx.write_edgelist, {"data": False}, False, False),
            *[(networkx.write_edgelist, {"delimiter": mark}, True, False) for mark in " ,;\t"],
        ]
        for kind in (networkx.Graph, networkx.DiGraph):
            graph = kind()
            graph.add_nodes_from(range(6))
            graph.add_weighted_edges_from(EDGES, note="a, b")
            for write, options, *traits in writers:
                with self.subTest(write.__name__, kind=kind.__name__, **options):
                    self.expect_edges(
                        partial(write, graph, **options), graph.is_directed(), *traits
                    )

    def test_igraph(self) -> None:
        warnings.simplefilter("ignore")
        for directed in (False, True):
            graph = igraph.Graph([edge[:2] for edge in EDGES], directed=directed)
            graph.es["weight"] = [edge[2] for edge in EDGES]
            graph.vs["name"] = graph.vs["id"] = [f"n{k}" for k in range(6)]
            unnumbered = graph.copy()
            del unnumbered.vs["id"]
            for write, *traits in [
                (graph.write_graphml, True, True),
                (unnumbered.write_gml, True, True),
                (graph.write_pajek, True, True),
                (graph.write_graphmlz, True, True),
                (graph.write_ncol, True, False),
                (graph.write_edgelist, False, False),
            ]:
                with self.subTest(write.__name__, directed=directed):
                    self.expect_edges(write, directed, *traits)


if __name__ == "__main__":
    unittest.main()
