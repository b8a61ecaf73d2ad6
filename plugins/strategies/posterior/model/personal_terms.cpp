// The disturbances that each agent has at a strength of its own, mostly 0. The strengths follow a
// Pólya urn, so one that other agents have is the more probable. They are updated with all of the
// agent's coefficients integrated out.

#include "evidence/rule_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class PersonalTerms : public Block {
 public:
  explicit PersonalTerms(ChainState& state)
      : state_(state), terms_(state.setting.terms->personal) {}

  std::string name() const override { return "personal_terms"; }

  double log_density() override {
    std::vector<Urn> urns = empty_urns();
    LogProduct product;
    for (const Agent& agent : state_.agents) {
      for (int k = 0; k < urns.size(); ++k) {
        const double total = urns[k].sum();
        product.multiply(urns[k][agent.personal[k].grade]++ / total);
      }
    }
    return product.log();
  }

  void draw_from_prior(Random& random) override {
    std::vector<Urn> urns = empty_urns();
    for (Agent& agent : state_.agents) {
      for (int k = 0; k < urns.size(); ++k) {
        const Urn logs = urns[k].log();
        ++urns[k][agent.personal[k].grade = draw_index({logs.data(), kGrades}, random)];
      }
    }
  }

  void update(Random& random) override {
    if (!state_.disturbances_may_switch()) return;
    state_.given_no_coefficients();
    std::vector<Urn> urns = empty_urns();
    const auto count = [&](const Agent& agent, int more) {
      for (int k = 0; k < urns.size(); ++k) urns[k][agent.personal[k].grade] += more;
    };
    for (const Agent& agent : state_.agents) count(agent, 1);
    for (Agent& agent : state_.agents) {
      if (state_.phase > Phase::kAnnealing && !random.chance(state_.setting.tuning.seldom))
        continue;
      count(agent, -1);
      step(agent, urns, random);
      count(agent, 1);
    }
    state_.outdate_evidence();
  }

  void report(Statistics& statistics) override {
    for (int k = 0; k < terms_.size(); ++k) {
      double grades = 0;
      for (const Agent& agent : state_.agents) grades += agent.personal[k].grade;
      statistics.emplace_back(std::string(disturbance_name(terms_[k].kind)) + ".grades", grades);
    }
  }

 private:
  static constexpr int kGrades = Priors::kPersonalStrengths.size();
  using Urn = Eigen::Array<double, kGrades, 1>;

  std::vector<Urn> empty_urns() const {
    std::vector<Urn> urns;
    urns.reserve(terms_.size());
    for (const PersonalTerm& term : terms_)
      urns.emplace_back(Urn::Constant(term.prior_count))[0] =
          state_.setting.priors.undisturbed_count;
    return urns;
  }

  // A Metropolis step, in which a term is switched or changes its grade, or two exchange theirs.
  void step(Agent& agent, const std::vector<Urn>& urns, Random& random) {
    const RulePrior* rule =
        state_.has_normal_errors(agent) ? &state_.rule_of(agent).prior() : nullptr;
    const auto log_posterior = [&] {
      double sum = 0;
      for (int k = 0; k < urns.size(); ++k) sum += std::log(urns[k][agent.personal[k].grade]);
      if (rule == nullptr) return sum;
      whitening_.reset(state_, agent);
      whitening_.add_personal_terms();
      whitening_.add_shared_terms();
      whitening_.add_rule(rule->mean, rule->loadings);
      return sum + whitening_.log_normaliser() - whitening_.whitened_moves().squaredNorm() / 2;
    };
    std::vector<PersonalValues>& personal = agent.personal;
    const std::pair kept{personal.front().grade, personal.back().grade};
    double log_ratio = -log_posterior();
    const int kind = random.below(2 * terms_.size() + 1);
    if (kind == 2 * terms_.size()) {
      std::swap(personal.front().grade, personal.back().grade);
    } else {
      // From off to any grade; from a grade, as often to off as to any.
      int& grade = personal[kind / 2].grade;
      const bool was_off = grade == 0;
      grade = !was_off && random.chance(0.5) ? 0 : 1 + random.below(kGrades - 1);
      if (was_off != (grade == 0)) log_ratio += (was_off ? 1 : -1) * std::log((kGrades - 1) / 2.0);
    }
    if (!accepts(log_ratio + log_posterior(), random))
      std::tie(personal.front().grade, personal.back().grade) = kept;
  }

  ChainState& state_;
  const std::vector<PersonalTerm>& terms_;
  Whitening whitening_;
};

}  // namespace

void add_personal_terms(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<PersonalTerms>(state));
}

}  // namespace opinfer::posterior
