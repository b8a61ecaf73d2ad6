"""The paper's evaluation, and its claims."""

from collections.abc import Sequence
from typing import Any

from ..cells import F1_RULES, mean, median, only, together
from ..claims import Finding, Pairs, alike, higher, judged, predicts_better
from ..suites import Suite
from ..table import Table

PAPER = Suite("paper", "--repeats 100")
LITERAL = Suite(
    "paper",
    "--repeats 100 --set steps=20 --set strategies=[epsilon_greedy,epsilon_greedy_plus] "
    "--set keep_best=false",
)

STEPS = (10, 15, 20)
BASELINES = ("ols", "sparse", "gpr")
RULE_AWARE = ("initial", "random_search", "epsilon_greedy", "initial_plus", "epsilon_greedy_plus")
SCORES = together(F1_RULES, median("prediction_rmse", "{:.2f}".format))


def against(strategy: str, *others: str, steps: Sequence[int] = STEPS) -> Pairs:
    return [
        ({"strategy": strategy, "steps": t}, {"strategy": other, "steps": t})
        for other in others
        for t in steps
    ]


def longer(*strategies: str) -> Pairs:
    return [({"strategy": one, "steps": 20}, {"strategy": one, "steps": 10}) for one in strategies]


CLAIMS = {
    "More steps give a better network, from T = 10 to 20.": higher(
        "f1", longer("ols", "sparse", *RULE_AWARE)
    ),
    "More steps give better rules, from T = 10 to 20.": higher(
        "rule_accuracy", longer(*RULE_AWARE)
    ),
    "ε-Greedy improves a little on its start when T is small, here 10.": higher(
        "f1", against("epsilon_greedy", "initial", steps=[10])
    ),
    "Sparse solutions find the network about as well as the initial estimate.": alike(
        "f1", against("sparse", "initial")
    ),
    "The rule-aware methods, here ε-Greedy, predict better than the three baselines.": (
        predicts_better(against("epsilon_greedy", *BASELINES))
    ),
    "At T = 15, ε-Greedy predicts better than its start and than random search.": predicts_better(
        against("epsilon_greedy", "initial", "random_search", steps=[15])
    ),
    "ε-Greedy and random search find the rules about equally well.": alike(
        "rule_accuracy", against("epsilon_greedy", "random_search")
    ),
    "Sparse solutions predict better than least squares.": predicts_better(
        against("sparse", "ols")
    ),
    "A Gaussian process predicts better than least squares.": predicts_better(
        against("gpr", "ols")
    ),
    "The constraint of IE⁺ improves the network.": higher("f1", against("initial_plus", "initial")),
    "ε-Greedy⁺ finds the network much better than IE⁺.": higher(
        "f1", against("epsilon_greedy_plus", "initial_plus")
    ),
    "ε-Greedy⁺ predicts better than IE⁺.": predicts_better(
        against("epsilon_greedy_plus", "initial_plus")
    ),
}

TABLES: list[Table[Any]] = [
    Table(
        name="paper",
        about="The paper's evaluation, with posterior beside its eight methods",
        heading="Strategy",
        rows={f"`{s}`": PAPER.runs(strategy=s) for s in (*BASELINES, *RULE_AWARE, "posterior")},
        columns={
            **{f"T = {t}": only(SCORES, steps=t) for t in STEPS},
            "Seconds, T = 20": only(median("seconds"), steps=20),
        },
        timed=True,
    ),
    Table(
        name="paper_claims",
        about="Which of the paper's claims hold",
        heading="The paper says",
        rows=judged(PAPER.runs(), CLAIMS),
        columns={"Holds?": Finding.verdict, "We measure": lambda finding: finding.measured},
    ),
    Table(
        name="paper_reading",
        about="The bandits under both readings of the paper's line 13",
        heading="F1 at T = 20",
        rows={"`keep_best=true`": PAPER.runs(steps=20), "`keep_best=false`": LITERAL.runs()},
        columns={
            f"`{s}`": only(mean("f1"), strategy=s)
            for s in ("epsilon_greedy", "epsilon_greedy_plus")
        },
    ),
]
