"""How well networks, rules and influence are found in small groups."""

from typing import Any

from ..cells import CALIBRATION, F1_RULES, how_often, mean, median, only, standard_error
from ..formats import percent
from ..suites import Suite
from ..table import Table

NOISE = Suite("noise")
CALIBRATED = Suite("calibration")
DISTURBED = Suite("disturbances", "--repeats 4 --no-held-out")
NULL_PANELS = Suite("null_panels", "--set effort=0.05")

BOTH = {f"`{s}`": only(F1_RULES, strategy=s) for s in ("epsilon_greedy_plus", "posterior")}
NOISY_CASES = {
    "3 decimals": "3 decimals",
    "2 decimals": "2 decimals",
    "process 0.01": "Process noise 0.01",
    "process 0.05, 40 steps": "Process noise 0.05, 40 steps",
    "observation 0.01": "Observation noise 0.01",
}

TABLES: list[Table[Any]] = [
    Table(
        name="noise",
        about="Rounded, noisy and incomplete records",
        heading="Data",
        rows=NOISE.cases(
            {
                "clean": "Clean",
                **NOISY_CASES,
                "2 decimals, 4 x 5 steps": "2 decimals, 4 trajectories of 5 steps",
                "5% missing": "5% missing",
            }
        ),
        columns={
            **BOTH,
            "Standard error of its F1": only(standard_error("f1"), strategy="posterior"),
            "Its seconds": only(median("seconds"), strategy="posterior"),
        },
        timed=True,
    ),
    Table(
        name="calibration",
        about="Whether edges exist as often as their probabilities say",
        heading="Data",
        rows={
            **CALIBRATED.cases(NOISY_CASES),
            "All rounded and noisy instances": CALIBRATED.runs(),
        },
        columns=CALIBRATION,
    ),
    Table(
        name="disturbances",
        about="A network with news, trends, answer scales or unrecorded members besides",
        heading="Besides the network",
        rows=DISTURBED.cases(
            {
                "undisturbed": "Nothing",
                "momentum": "Momentum",
                "trends": "Trends",
                "own levels": "Own levels",
                "source": "A source",
                "moving source": "A moving source",
                "shocks": "Shocks",
                "inputs": "Recorded inputs",
                "seven levels": "Seven levels, 10 trajectories of 4 steps",
                "heaping": "Heaped answers, 8 trajectories",
                "hidden agents": "Four unrecorded members",
                "mixture": "Momentum, a source and shocks, 6 trajectories",
            }
        ),
        columns={"F1 / rules": F1_RULES, "Standard error of F1": standard_error("f1")},
    ),
    Table(
        name="disturbed_calibration",
        about="Calibration over the runs of disturbances",
        heading="Data",
        rows={"All of these runs": DISTURBED.runs()},
        columns=CALIBRATION,
    ),
    Table(
        name="null_panels",
        about="How often influence is claimed where there is none",
        heading="Panels",
        rows={
            **NULL_PANELS.cases(
                {
                    "random walks": "Random walks",
                    "source, 4 x 5 steps": "A source, 4 trajectories of 5 steps",
                    "source, once": "A source, one trajectory",
                    "two moving sources": "Two moving sources",
                    "momentum": "Momentum",
                    "own trends": "Own trends",
                    "common drift": "A common drift",
                    "shocks": "Shocks",
                    "unrelated answers": "Unrelated answers",
                    "second thoughts": "Second thoughts",
                    "inputs": "Recorded inputs",
                    "seven levels": "Seven levels",
                    "heaped percentages": "Heaped percentages",
                    "triads": "Triads",
                    "mixture": "A mixture",
                }
            ),
            "All kinds": NULL_PANELS.runs(),
        },
        columns={
            "With p ≤ 0.05": how_often("influence_found"),
            "Share": mean("influence_found", percent),
        },
    ),
    Table(
        name="literature",
        about="Rules with chance, memory, inputs and topics",
        heading="Rule",
        rows=Suite("literature").cases(
            {
                "voter": "`voter`",
                "glauber": "`glauber`",
                "threshold": "`threshold`",
                "deffuant": "`deffuant`",
                "memory": "`memory`",
                "taylor": "`taylor`",
                "belief_system": "`belief_system`",
                "one voter at a time": "`voter`, one agent at a time",
                "one pair at a time": "`deffuant`, one pair at a time",
            }
        ),
        columns={"F1 / rules": F1_RULES},
    ),
    Table(
        name="graphs",
        about="Other graphs, populations, weights and units",
        heading="Case",
        rows=Suite("graphs").cases(
            {
                "erdos_renyi": "Erdős\N{EN DASH}Rényi",
                "zero_to_100": "The same on 0..100",
                "small_world": "Small world",
                "scale_free": "Scale-free",
                "block_model": "Two blocks",
                "unequal_shares": "Unequal rule shares",
                "uneven_weights": "Weights from 0.001 to 1",
                "only_degroot": "DeGroot only",
                "only_friedkin_johnsen": "Friedkin\N{EN DASH}Johnsen only",
                "only_repelling": "Repelling only",
                "only_hegselmann_krause": "Hegselmann\N{EN DASH}Krause only",
            }
        ),
        columns=BOTH,
    ),
    Table(
        name="seven_rules",
        about="All seven rules in one group",
        heading="Case",
        rows={"All seven rules; 28 agents, 30 steps": Suite("seven_rules").runs()},
        columns={"`posterior`": F1_RULES},
    ),
]
