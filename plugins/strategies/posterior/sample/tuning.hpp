#pragma once

#include <array>

namespace opinfer::posterior {

// Every constant of the sampler, each with its reason. None of them changes the posterior, only how
// soon the chains reach it. Work is in rough nanoseconds, for all chains together at effort 1.
struct Tuning {
  // ---- How long the chains run.
  // The work of a small group's warm-up, and the cap on its sampling. A user still waits for both.
  double warm_up_work = 1.7e9;
  double sampling_work = 3e9;
  // With n hundred doubtful pairs or agents, the warm-up takes at least this
  // times n to that power, and the sampling half of it. More agents also tell more on what they
  // share, so the growth is less than in proportion.
  double work_of_hundred_pairs = 4e8;
  double work_growth = 0.7;
  // The factor on the work where every opinion is latent. Iterations are then dearer, and mix less.
  double latent_factor = 3;
  // A rule without a closed form has dearer iterations, and needs more of them.
  double sampled_rule_factor = 2;
  // Where iterations are cheap, more than these in each chain would add nothing.
  int most_warm_up = 1000;
  int most_iterations = 4000;
  // Where they are dear, the many agents fix what they share in these few.
  int fewest_iterations = 8;
  // Exact data leave a search, whose length grows with the agents that are unexplained.
  int exact_iterations = 24;
  int iterations_per_unexplained = 24;
  // Four chains show a disagreement. Beyond this many agents, the memory allows two.
  int chains = 4;
  int large_group = 200;
  // The chains have converged once R-hat and each edge's Monte Carlo error are below these. The
  // first is the customary bound, and the second lets no edge move by 0.25 between two seeds.
  double r_hat = 1.05;
  double edge_error = 0.06;
  // Sampling runs in batches, whose means give those errors. So many draws of a chain are kept.
  int batches = 32;
  int kept_draws = 500;

  // ---- The reported model.
  // Iterations on its graph, whose means leave far less Monte Carlo error than posterior doubt.
  int conditional_iterations = 100;
  // The fewest draws from which a 90% interval is read.
  int interval_draws = 40;
  // A smaller share of rounds without an update is what the prior alone would give.
  double least_unchanged = 0.03;

  // ---- The warm-up, in shares of its length.
  // Iterations before the first edge, in which the disturbances explain what they can.
  int disturbances_first = 8;
  // While the floor of the noise is high a dense graph imitates any other, so the graph's prior is
  // not learned until the first share. At the second the floor is gone, and the chain settles.
  double annealing = 0.4;
  double cooling = 0.55;
  // When chains that are far behind start again, and for how long before that they are weighed. The
  // last leaves them time to part again, so that R-hat can show a disagreement.
  std::array<double, 2> restarts{0.65, 0.85};
  double weighing = 0.06;
  // Far behind is so many times √n in log mass. The estimate varies by about √n within one mode,
  // and modes that are merely less probable must stay, or the probabilities would be too sure.
  double restart_margin = 5;
  // The weight of the latest visit in the averages that direct the chain's attention. A short
  // warm-up forgets faster, so that it still spans so many lengths of their memory.
  double forgetting = 0.05;
  double memories = 15;

  // ---- Where an iteration spends its time.
  // Sweeps over the pairs. Each after the first finds the Gram matrices ready, but with more
  // than so many pairs those have left the cache, and there is one.
  int sweeps = 3;
  int cached_pairs = 2000;
  // A pair that changes in a share p of its visits is visited with the chance `visits` √p, which
  // spreads the Monte Carlo error evenly. The same goes for a variant of probability p.
  double visits = 6;
  double least_visit = 0.1;
  double attention = 3;
  double least_attention = 0.04;
  double least_dear_attention = 0.01;  // For a rule that must be fitted for each set of links.
  // How many confidence bounds are scored at once. Eight fill the widest vector registers.
  static constexpr int kBoundsAtOnce = 8;
  // The chance of trying a move that seldom succeeds: a switch of a disturbance, or of a presence.
  double seldom = 0.3;
};

}  // namespace opinfer::posterior
