"""NetworkX, pandas and a JSON Schema validator read what opinfer writes."""

import json
import unittest

import jsonschema
import networkx
import pandas
import yaml
from program import ODD_NAMES, SOURCE, ProgramTest


class Readers(ProgramTest):
    def table(self, name):
        table = pandas.read_csv(self.folder / "learned" / name, float_precision="round_trip")
        return table.replace({"'=SUM(A1)": "=SUM(A1)"})

    def test_networkx_and_pandas_see_the_model(self):
        self.learn_odd_names()
        model = json.loads((self.folder / "learned/model.json").read_text(encoding="utf-8"))
        rules = {agent["name"]: agent["rule"] for agent in model["agents"]}
        signs = {(edge["source"], edge["target"]): edge["sign"] for edge in model["edges"]}
        chances = {
            (edge["source"], edge["target"]): edge["probability"]
            for edge in model["edge_probabilities"]
        }
        self.assertLessEqual(set(ODD_NAMES), set(rules))
        self.assertEqual(set(signs.values()), {1, -1})

        graph = networkx.read_graphml(self.folder / "learned/network.graphml")
        self.assertEqual(networkx.get_node_attributes(graph, "rule"), rules)
        self.assertEqual(networkx.get_edge_attributes(graph, "sign"), signs)
        self.assertEqual(
            networkx.get_edge_attributes(graph, "probability"),
            {edge: chances[edge] for edge in signs},
        )

        pair = ["source", "target"]
        self.assertEqual(self.table("agents.csv").set_index("name").rule.to_dict(), rules)
        self.assertEqual(self.table("edges.csv").set_index(pair).sign.to_dict(), signs)
        self.assertEqual(
            self.table("edge_probabilities.csv").set_index(pair).probability.to_dict(), chances
        )

    def test_the_schema_takes_our_experiments_and_finds_slips(self):
        schema = json.loads(self.opinfer("schema"))
        validator = jsonschema.validators.validator_for(schema)(schema)
        validator.check_schema(schema)
        for file in [*SOURCE.glob("configs/*.yaml"), *SOURCE.glob("benchmarks/*.yaml")]:
            with self.subTest(file.name):
                validator.validate(yaml.safe_load(file.read_text(encoding="utf-8")))
        for slip in [
            "generate: {agnets: 3}",
            "repeats: many",
            "rules: [best]",
            "strategy_options: {posterior: {chains: -1}}",
        ]:
            self.assertFalse(validator.is_valid(yaml.safe_load(slip)), slip)


if __name__ == "__main__":
    unittest.main()
