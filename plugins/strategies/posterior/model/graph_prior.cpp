#include "model/graph_prior.hpp"

namespace opinfer::posterior {

GraphPrior::GraphPrior(ChainState& state)
    : state_(state),
      priors_(state.setting.priors),
      directed_(state.setting.problem.directed()),
      learns_direction_(state.setting.problem.learns_direction()),
      is_pooled_(state.setting.problem.request.population.contains("network.log_odds")),
      pair_count_(state.setting.space.informative_pairs),
      base_("network.log_odds", {-std::log1p(state.agents.size() / priors_.degree), 2}),
      reciprocity_("network.mutual_log_odds", priors_.reciprocity),
      members_(state.agents.size()) {
  const SearchSpace& space = state.setting.space;
  for (const LoadedRule& rule : state.setting.problem.request.rules) {
    const NegativeEdges negative = rule.info.negative_edges;
    const double share = negative == NegativeEdges::kRequired  ? 1
                         : negative == NegativeEdges::kAllowed ? 0.5
                                                               : 0;
    negative_counts_[0] += share * priors_.agents_per_rule;
    negative_counts_[1] += (1 - share) * priors_.agents_per_rule;
  }

  for (int i = 0; i < members_.size(); ++i) members_[i].exposure = space.agents[i].possible_sources;
  for (const Pair& pair : space.pairs) {
    if (!pair.is_given) continue;
    --pair_count_;
    --members_[pair.target].exposure;
    if (!directed_) --members_[pair.source].exposure;
  }
  pair_count_ = std::max(pair_count_, 0.0);
  double sum = 0;
  double squares = 0;
  for (const Member& member : members_) {
    sum += member.exposure;
    squares += square(member.exposure);
  }
  const double scale = std::sqrt(2 * pair_count_ / std::max(sum * sum - squares, 1.0));
  for (Member& member : members_) member.exposure *= scale;
}

std::vector<Parameter*> GraphPrior::parameters() {
  if (learns_direction_) return {&base_, &reciprocity_};
  return {&base_};
}

void GraphPrior::refresh() {
  if (learns_direction_)
    log_direction_ = {log_logistic(-reciprocity_.value) - std::numbers::ln2,
                      log_logistic(reciprocity_.value)};
}

void GraphPrior::recount() {
  for (Member& member : members_) member.degree = member.negative_degree = 0;
  positive_links_ = negative_members_ = 0;
  by_direction_ = {};
  negative_links_.clear();
  log_one_more_negative_.fill(kMissing);
  for (int pair = 0; pair < state_.pairs.size(); ++pair)
    count(state_.setting.space.pairs[pair], state_.pairs[pair], 1);
  state_.work += 5 * state_.pairs.size();
}

void GraphPrior::count(const Pair& pair, PairState state, int more) {
  if (!state.is_linked()) return;
  if (!pair.is_given) by_direction_[state.is_mutual() ? 1 : 0] += more;
  if (!state.is_negative()) {
    if (pair.is_given) return;
    positive_links_ += more;
    for (const int end : {pair.source, pair.target}) members_[end].degree += more;
    return;
  }
  if (more > 0) {
    negative_links_.push_back(&pair);
  } else {
    std::erase(negative_links_, &pair);
  }
  for (const int end : {pair.target, pair.source}) {
    int& degree = members_[end].negative_degree;
    negative_members_ += static_cast<int>(degree + more > 0) - static_cast<int>(degree > 0);
    degree += more;
    if (directed_) break;
  }
  log_one_more_negative_.fill(kMissing);
}

double GraphPrior::positive_log_odds(const Pair& pair) const {
  return base_.value + Priors::kPopularities[members_[pair.source].grade] +
         Priors::kPopularities[members_[pair.target].grade];
}

double GraphPrior::log_odds(const Pair& pair, PairState state) {
  if (!state.is_linked()) return 0;
  const double direction = pair.is_given ? 0 : log_direction_[state.is_mutual() ? 1 : 0];
  if (!state.is_negative()) return pair.is_given ? 0 : direction + positive_log_odds(pair);

  const int added = static_cast<int>(members_[pair.target].negative_degree == 0) +
                    static_cast<int>(!directed_ && members_[pair.source].negative_degree == 0);
  double& gain = log_one_more_negative_[added];
  if (is_missing(gain)) {
    const int links = negative_links_.size();
    gain = log_negative_part(negative_members_ + added, links + 1) -
           log_negative_part(negative_members_, links);
    state_.work += 400;
  }
  // A negative link takes the pair out of those that might be positive.
  return direction + gain - (pair.is_given ? 0 : log_logistic(-positive_log_odds(pair)));
}

// Let M of the n agents have a negative link, and let E of the Q pairs among them be negative.
// Integrating over the share of such agents, and over the density among them, gives
//
//   B(M + α₁, n - M + α₀) B(E + 1, Q - E + 1),
//
// with B the beta function. If directed, M counts the targets, whose sources may be anybody.
double GraphPrior::log_negative_part(int members, int links) const {
  const double size = members_.size();
  const double pairs = directed_ ? members * (size - 1) : members * (members - 1.0) / 2;
  return log_beta(members + negative_counts_[0], size - members + negative_counts_[1]) +
         log_beta(links + 1, pairs - links + 1);
}

// The pairs are counted by the grades of their two ends, so the cost does not grow with them.
double GraphPrior::log_positive_part() const {
  double sum = positive_links_ * base_.value;
  std::array<double, kGrades> exposures{};
  std::array<double, kGrades> with_themselves{};
  for (const Member& member : members_) {
    sum += member.degree * Priors::kPopularities[member.grade];
    exposures[member.grade] += member.exposure;
    with_themselves[member.grade] += square(member.exposure);
  }
  for (int a = 0; a < kGrades; ++a) {
    for (int b = 0; b <= a; ++b) {
      const double pairs = exposures[a] * exposures[b];
      if (pairs == 0) continue;
      sum += (a == b ? (pairs - with_themselves[a]) / 2 : pairs) *
             log_logistic(-base_.value - Priors::kPopularities[a] - Priors::kPopularities[b]);
    }
  }
  for (const Pair* pair : negative_links_)
    sum -= pair->is_given ? 0 : log_logistic(-positive_log_odds(*pair));
  return sum;
}

double GraphPrior::log_direction_part() const {
  return by_direction_[0] * log_direction_[0] + by_direction_[1] * log_direction_[1];
}

double GraphPrior::log_probability_of_graph() const {
  return log_positive_part() + log_negative_part(negative_members_, negative_links_.size()) +
         log_direction_part();
}

// Two beta laws for the density logistic(β): a few neighbours for each agent, or next to no edge.
// The first is narrower in a larger group, in which the mean degree varies less.
std::array<std::array<double, 2>, 2> GraphPrior::density_laws() const {
  const double weight = 1 + members_.size() / 5.0;
  return {{{weight, weight * (1 + members_.size() / priors_.degree)}, {1, 1 + pair_count_}}};
}

double GraphPrior::log_base_prior() const {
  if (is_pooled_) return base_.log_prior(base_.value);
  std::array logs{std::log1p(-priors_.no_network), std::log(priors_.no_network)};
  for (int k = 0; k < logs.size(); ++k) {
    const auto [a, b] = density_laws()[k];
    logs[k] += a * log_logistic(base_.value) + b * log_logistic(-base_.value) - log_beta(a, b);
  }
  return log_sum_exp(logs);
}

double GraphPrior::log_density() {
  double sum = log_prior_of_parameters() - base_.log_prior(base_.value) + log_base_prior();
  for (const Member& member : members_) sum += std::log(priors_.popularity[member.grade]);
  return sum;
}

void GraphPrior::draw_from_prior(Random& random) {
  draw_parameters(random);
  const auto [a, b] = density_laws()[random.chance(priors_.no_network) ? 1 : 0];
  if (!is_pooled_) base_.value = draw_beta_log_odds(a, b, random);
  std::array<double, kGrades> logs{};
  std::ranges::transform(priors_.popularity, logs.begin(),
                         [](double share) { return std::log(share); });
  for (Member& member : members_) member.grade = draw_index(logs, random);
}

// The negative links are drawn until each of their agents has one, and all suit the rules.
void GraphPrior::draw_graph(Random& random) {
  const std::vector<Pair>& pairs = state_.setting.space.pairs;
  const auto link = [&](std::int8_t sign) -> PairState {
    if (directed_) return {sign, 0};
    if (!learns_direction_ || random.chance(logistic(reciprocity_.value))) return {sign, sign};
    return random.chance(0.5) ? PairState{sign, 0} : PairState{0, sign};
  };
  for (bool is_valid = false; !is_valid;) {
    const double share =
        logistic(draw_beta_log_odds(negative_counts_[0], negative_counts_[1], random));
    const double density = random.uniform();
    std::vector<bool> chosen(members_.size());
    for (int i = 0; i < chosen.size(); ++i) chosen[i] = random.chance(share);
    is_valid = true;
    for (int index = 0; index < pairs.size(); ++index) {
      const Pair& pair = pairs[index];
      const bool is_negative =
          chosen[pair.target] && (directed_ || chosen[pair.source]) && random.chance(density);
      const bool is_linked = is_negative || random.chance(logistic(positive_log_odds(pair)));
      state_.set_pair(index, is_linked ? link(is_negative ? -1 : 1) : PairState{});
      is_valid = is_valid && pair.allows(state_.pairs[index]);
    }
    recount();
    is_valid = is_valid && negative_members_ == std::ranges::count(chosen, true);
  }
}

void GraphPrior::draw_grades(Random& random) {
  // log P(absent), by the grades of the two ends.
  Eigen::Matrix<double, kGrades, kGrades> log_absent;
  Eigen::Matrix<double, kGrades, 1> log_prior;
  for (int a = 0; a < kGrades; ++a) {
    log_prior[a] = std::log(priors_.popularity[a]);
    for (int b = 0; b <= a; ++b) {
      log_absent(a, b) = log_absent(b, a) =
          log_logistic(-base_.value - Priors::kPopularities[a] - Priors::kPopularities[b]);
    }
  }
  std::vector<std::vector<int>> opponents(members_.size());
  for (const Pair* pair : negative_links_) {
    if (pair->is_given) continue;
    opponents[pair->source].push_back(pair->target);
    opponents[pair->target].push_back(pair->source);
  }
  Eigen::Matrix<double, kGrades, 1> exposures = Eigen::Matrix<double, kGrades, 1>::Zero();
  for (const Member& member : members_) exposures[member.grade] += member.exposure;
  const Eigen::Map<const Eigen::Matrix<double, kGrades, 1>> popularities(
      Priors::kPopularities.data());
  for (int i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    exposures[member.grade] -= member.exposure;
    Eigen::Matrix<double, kGrades, 1> partners = member.exposure * exposures;
    for (const int other : opponents[i]) --partners[members_[other].grade];
    const Eigen::Matrix<double, kGrades, 1> logs =
        log_prior + member.degree * popularities + log_absent.lazyProduct(partners);
    member.grade = draw_index({logs.data(), kGrades}, random);
    exposures[member.grade] += member.exposure;
  }
}

void GraphPrior::update(Random& random) {
  if (state_.phase <= Phase::kAnnealing || state_.phase == Phase::kConditional) return;
  recount();
  draw_grades(random);
  base_.update(state_.is_adapting(), random, [&] {
    return log_positive_part() + log_base_prior() - base_.log_prior(base_.value);
  });
  if (learns_direction_) {
    reciprocity_.update(state_.is_adapting(), random, [&] {
      refresh();
      return log_direction_part();
    });
  }
  state_.work += 4000 + 200 * members_.size();
}

void GraphPrior::report(Statistics& statistics) {
  statistics.emplace_back("popular_agents", std::ranges::count_if(members_, &Member::grade));
}

}  // namespace opinfer::posterior
