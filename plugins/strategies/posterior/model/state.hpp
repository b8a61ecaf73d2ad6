#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "evidence/slip_filter.hpp"
#include "model/setting.hpp"
#include "model/weight_law.hpp"

// The unknowns of one chain. Each is owned by one block, and may be read by all. Moves and noise
// are in spreads, and opinions in the data's units, since the rules read them.
namespace opinfer::posterior {

enum class MoveKind : std::int8_t {
  kOrdinary,
  kWide,  // These two have more noise.
  kWild,
  kRest,    // The agent does not update, and only the noise moves it.
  kRepeat,  // Not even that does: the agent says the same again.
};

// The probabilities of one edge's signs.
struct SignOdds {
  float positive = 0;
  float negative = 0;

  double present() const { return positive + negative; }
};

using PairOdds = std::array<SignOdds, 2>;  // Forward, and backward.

// An agent's numbers under a rule without a closed form. It holds them whether it follows the rule
// or not, so that no move changes the dimension (Carlin and Chib, 1995).
struct SampledValues {
  std::vector<double> coordinates;
  std::vector<double> weight_deviates;  // By candidate, under a weighted rule of chance.
};

struct PersonalValues {
  int grade = 0;             // Into Priors::kPersonalStrengths.
  Eigen::MatrixXd deviates;  // Standard normal, by effect and trajectory; empty at grade 0.
};

struct Agent {
  int index = 0;

  // Its moves between two opinions, whether those were answers or are latent.
  std::vector<Transition> rows;
  Eigen::VectorXd moves;
  std::vector<int> first_rows;  // By trajectory, and then their number.

  Links links;
  int variant = 0;
  std::vector<double> variant_probabilities;  // Given all else, at the last draw.
  Eigen::VectorXd deviates;                   // Standard normal, behind the next.
  Eigen::VectorXd coefficients;               // Of a linear rule: the strengths, then its own.
  std::vector<SampledValues> sampled;         // By rule.

  Eigen::VectorXd loadings;  // By shared term; 0 where that does not act.
  std::vector<PersonalValues> personal;

  double log_level = 0;
  double recovery = 0.5;   // ρ
  double anchoring = 0.1;  // β
  double repeat_rate = 0;
  bool is_disturbed = false;  // Whether any loading or personal term is not 0.
  bool is_exact = false;  // Whether the exact search explained it, so that it needs no annealing.
  std::vector<MoveKind> kinds;         // By the moment at which the move starts.
  std::vector<double> slips;           // By moment, as is the next.
  std::vector<std::int8_t> roundings;  // Which of the record's an answer had, or kWildAnswer.

  // These follow from the above. By row: whether it updates, whether it at least has noise, and
  // what the drawn rule and disturbances would add.
  SlipFilter filter;
  Eigen::VectorXd updates;
  Eigen::VectorXd responds;
  Eigen::VectorXd rule_moves;
  Eigen::VectorXd term_moves;

  int size() const { return static_cast<int>(rows.size()); }
  // What is left to the noise and the slips.
  Eigen::VectorXd errors() const { return moves - updates.cwiseProduct(rule_moves + term_moves); }
};

inline constexpr std::int8_t kWildAnswer = -1;

struct TermValues {
  bool acts = false;
  double log_odds = 0;  // That it acts, a priori.
  // The loadings have the prior N(mean, (disparity size)²), and the mean N(0, size²). While the
  // term is off, all that follows is what it would be if it acted.
  double size = 1;
  double disparity = 1;
  double mean = 0;
  SeriesLaw law;
  Eigen::VectorXd series;  // By moment.
};

struct LogisticLaw {
  double centre = 0;
  double scale = 0;  // 0 for a parameter that all agents share.
};

// The variances of one agent's noise.
struct NoiseVariances {
  double process;
  double slip;
  double floor;
  double growth;

  double of_move(MoveKind kind, double eccentricity) const {
    if (kind == MoveKind::kRepeat) return floor;
    const double ordinary = floor + process * (1 + growth * eccentricity);
    if (kind == MoveKind::kOrdinary || kind == MoveKind::kRest) return ordinary;
    return ordinary + (Priors::kVarianceFactors[static_cast<int>(kind)] - 1) * (ordinary + slip);
  }
};

// Only while sampling is the chain's target the posterior. The earlier phases choose its start.
enum class Phase : std::int8_t {
  kDisturbancesFirst,  // The graph stands still, and every shared disturbance is held on.
  kAnnealing,          // The noise has a falling floor, and each rule is fitted to every agent.
  kAdapting,           // The target is the posterior, but step sizes still change.
  kSampling,
  kConditional,  // The graph, the rules and all that is shared stand at their estimates.
};

// What stands still until the annealing is over.
enum class Deferred : std::int8_t { kNothing, kEdges, kDisturbances };

class AgentEvidence;
class RuleEvidence;

class ChainState {
 public:
  explicit ChainState(const Setting& model_setting);
  ChainState(const ChainState&) = delete;  // The rows point into `opinions`.
  ChainState& operator=(const ChainState&) = delete;
  ~ChainState();

  // Takes over the unknowns of another chain of the same setting.
  void copy_unknowns(const ChainState& other);

  const Setting& setting;
  Panel opinions;                    // kMissing where an agent is absent.
  bool opinions_have_moved = false;  // From the bridged answers.
  const Panel* answers;              // The setting's, unless they were simulated.
  std::vector<Agent> agents;
  std::vector<PairState> pairs;
  std::vector<PairOdds> odds;    // Of each pair given all else, when it was last visited.
  std::vector<float> doubts;     // How often a visit changes the pair, as the warm-up found.
  std::vector<float> entropies;  // Of its state at the last visit of the warm-up.

  // The laws that the agents share.
  std::vector<double> log_shares;      // By variant, up to a constant.
  std::vector<WeightLaw> weight_laws;  // By rule, as is the next.
  std::vector<std::vector<LogisticLaw>> coordinate_laws;
  std::vector<TermValues> terms;
  double typical_level = 1;
  double slip_share = 0;
  double noise_growth = 0;
  double rest_rate = 0;
  double log_probability_of_kinds = 0;  // Given all else, when they were drawn.
  double shock_size = 0;
  Eigen::ArrayXXd shock_factors;  // By state and moment.

  Phase phase = Phase::kSampling;
  double noise_floor;
  double forgetting = setting.tuning.forgetting;
  Deferred deferred = Deferred::kNothing;
  bool uses_stand_in = false;  // In the place of the general rules, whose fits are slow.
  // Roughly the nanoseconds spent. Budgets count this and not time, so that a seed fixes the
  // result.
  double work = 0;

  bool is_adapting() const { return phase < Phase::kSampling; }
  bool disturbances_may_switch() const {
    return phase != Phase::kDisturbancesFirst && phase != Phase::kConditional &&
           deferred != Deferred::kDisturbances;
  }
  int moment_of(const Transition& row) const {
    return setting.timeline.moment(row.trajectory, row.step);
  }
  Variant variant_of(const Agent& agent) const { return setting.variants[agent.variant]; }
  // Whether its moves have the model's normal noise and disturbances. A rule of chance has its own.
  bool has_normal_errors(const Agent& agent) const;

  // An update may integrate out the slips, or the coefficients of rules and disturbances too. It
  // starts with one of these, which draws what it needs and gives up the rest.
  void given_no_coefficients() { drawn_ = kNeither; }
  void given_coefficients(Random& random);
  void given_slips(Random& random);
  void assume_drawn() { drawn_ = kSlips; }

  // The agent's evidence, under the present opinions, noise and disturbances.
  AgentEvidence& evidence(int agent);
  AgentEvidence& unprepared_evidence(int agent) const { return *evidence_[agent]; }
  void outdate_evidence() { ++epoch_; }
  void outdate_rule(int variant);  // After a change of its sampled values.
  RuleEvidence& rule_of(const Agent& agent) const;

  // These three follow a change of the opinions, of the noise or kinds, and of the pairs.
  void set_rows(Agent& agent);
  void set_noise(Agent& agent);
  void set_pair(int pair, PairState state);

  double floor_of(const Agent& agent) const {
    return agent.is_exact ? setting.least_noise : noise_floor;
  }
  NoiseVariances variances(const Agent& agent) const;
  // e(t + 1) - ρ e(t) - β e(0), where `opening` is the moment of e(0).
  double slip_move(const Agent& agent, int moment, int opening) const {
    if (agent.slips.empty()) return 0;
    return agent.slips[moment + 1] - agent.recovery * agent.slips[moment] -
           agent.anchoring * agent.slips[opening];
  }
  int opening_of(const Agent& agent, int row) const {
    return moment_of(agent.rows[agent.first_rows[agent.rows[row].trajectory]]);
  }
  Eigen::VectorXd slip_moves(const Agent& agent) const;
  // ξ: what the drawn rule, disturbances and slips leave of the moves.
  Eigen::VectorXd innovations(const Agent& agent) const {
    return agent.errors() - agent.responds.cwiseProduct(slip_moves(agent));
  }

  double log_density_of_moves(const Agent& agent) const;  // Given all that is drawn.

  double term_feature(int term, const Transition& row) const;  // With its series.
  double personal_move(const Agent& agent, int term, const Transition& row) const;
  double term_move(const Agent& agent, const Transition& row) const;  // Of all terms.
  void set_term_moves(Agent& agent) const;
  void set_drawn_moves(Agent& agent) const;  // Those and the rule's.

 private:
  enum { kNeither, kCoefficients, kSlips } drawn_ = kNeither;
  std::vector<std::unique_ptr<AgentEvidence>> evidence_;
  std::vector<int> evidence_epochs_;
  int epoch_ = 1;
};

}  // namespace opinfer::posterior
