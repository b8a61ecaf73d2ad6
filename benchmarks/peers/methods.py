"""Each method takes opinions [trajectory, time, agent], and gives two N x N arrays.

The first ranks the pairs, and the second marks the edges that the method reports; it is None for a
method that only ranks. In both, [i, j] is the influence of j on i.
"""

import numpy as np

import opinfer


def transitions(opinions):
    """Give the states before and after each step, over all trajectories."""
    agents = opinions.shape[-1]
    return opinions[:, :-1].reshape(-1, agents), opinions[:, 1:].reshape(-1, agents)


def posterior(opinions):
    """The defaults, without the refit for the held-out error, which changes no edge."""
    fit = opinfer.learn(opinions, held_out=False, threads=1, quiet=True)
    return fit.probabilities, fit.weights != 0


def pcmci(opinions):
    """Partial correlation tests at lag 1, with the trajectories as several data sets.

    PCMCI chooses pc_alpha by its own criterion. Edges have a false discovery rate of 5%.
    """
    from tigramite.data_processing import DataFrame
    from tigramite.independence_tests.parcorr import ParCorr
    from tigramite.pcmci import PCMCI

    search = PCMCI(DataFrame(opinions, analysis_mode="multiple"), ParCorr())
    found = search.run_pcmci(tau_min=1, tau_max=1, pc_alpha=[0.05, 0.2], fdr_method="fdr_bh")
    return np.abs(found["val_matrix"][:, :, 1].T), found["p_matrix"][:, :, 1].T <= 0.05


def sindy(opinions):
    """A linear library, with STLSQ's threshold chosen on held-out steps, and then bagging.

    An edge is in at least half of the ensemble's models.
    """
    import pysindy

    def fitted(optimizer, before, moves):
        model = pysindy.DiscreteSINDy(optimizer, pysindy.PolynomialLibrary(degree=1))
        return model.fit(before, t=1, x_next=moves)

    before, after = transitions(opinions)
    moves = after - before
    held = np.arange(len(before)) % 5 == 4

    def held_out_error(options):
        model = fitted(pysindy.STLSQ(**options), before[~held], moves[~held])
        return np.mean((model.predict(before[held]) - moves[held]) ** 2)

    grid = [
        {"threshold": threshold, "alpha": ridge}
        for threshold in (0.01, 0.02, 0.05, 0.1, 0.2, 0.4)
        for ridge in (1e-6, 0.05)
    ]
    best = min(grid, key=held_out_error)
    ensemble = pysindy.EnsembleOptimizer(pysindy.STLSQ(**best), bagging=True, n_models=20)
    np.random.seed(0)  # noqa: NPY002 (PySINDy draws from the global generator.)
    fitted(ensemble, before, moves)
    coefficients = np.array(ensemble.coef_list)[:, :, 1:]
    return np.abs(coefficients.mean(axis=0)), (coefficients != 0).mean(axis=0) >= 0.5


def lasso(opinions):
    """Each agent's move on its standardised gaps to the others and to its own first opinion.

    The penalty comes from 5-fold cross-validation. Pairs with a coefficient of 0 are ranked by how
    near they are to entering the model.
    """
    from sklearn.linear_model import LassoCV
    from sklearn.preprocessing import StandardScaler

    before, after = transitions(opinions)
    anchors = np.repeat(opinions[:, 0], opinions.shape[1] - 1, axis=0)
    scores, edges = [], []
    for agent in range(before.shape[1]):
        gaps = before - before[:, [agent]]
        gaps[:, agent] = anchors[:, agent] - before[:, agent]
        gaps = StandardScaler().fit_transform(gaps)
        moves = after[:, agent] - before[:, agent]
        model = LassoCV(cv=5, alphas=30, max_iter=3000).fit(gaps, moves)
        nearness = np.abs(gaps.T @ (moves - model.predict(gaps))) / len(moves) / model.alpha_
        scores.append(np.where(model.coef_ != 0, np.abs(model.coef_), 1e-6 * nearness))
        edges.append(model.coef_ != 0)
    return np.array(scores), np.array(edges)


def netrd_weights(reconstructor, series):
    reconstructor.fit(series.T, threshold_type="degree", avg_k=4)
    return reconstructor.results["weights_matrix"]


def netrd_granger(opinions):
    """netrd takes one series, so this averages over the trajectories. It offers no test."""
    from netrd.reconstruction import GrangerCausality

    return np.mean([netrd_weights(GrangerCausality(), one) for one in opinions], axis=0).T, None


# With the module that each needs.
METHODS = {
    "opinfer": (posterior, "opinfer"),
    "pcmci": (pcmci, "tigramite.pcmci"),
    "sindy": (sindy, "pysindy"),
    "lasso": (lasso, "sklearn.linear_model"),
    "netrd_granger": (netrd_granger, "netrd"),
}
