#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "likelihood/sampled_rules.hpp"
#include "problem/general_fits.hpp"
#include "sampler/attention.hpp"
#include "sampler/confidence_evidence.hpp"
#include "sampler/linear_evidence.hpp"
#include "sampler/search_space.hpp"

namespace opinfer::posterior {

// One complete explanation of an agent.
struct Explanation {
  int variant = 0;
  AgentModel model;
  std::vector<double> coefficients;  // Under a linear rule.
  std::vector<double> errors;        // In spreads.
  std::optional<double> own_level;   // The noise around a possibility, under a mixture.
};

struct Promise {
  float positive;
  float negative;

  double of(int sign) const { return sign > 0 ? positive : negative; }
};

// What the agents of one chain share.
struct ChainContext {
  ChainContext(const Problem& learning_problem, const SearchSpace& search_space)
      : problem(learning_problem),
        space(search_space),
        priors(problem),
        sampled(problem, space, priors, work) {}

  const Problem& problem;
  const SearchSpace& space;
  Priors priors;
  LinearEvidence linear;
  ConfidenceEvidence confidence;
  Crossings events;
  std::vector<double> logs;
  // Roughly the nanoseconds spent. Budgets count this, not time, so that a seed fixes the result.
  double work = 0;
  SampledRules sampled;
};

// How well sets of neighbours explain one agent, with its rule and parameters integrated out.
class AgentEvidence {
 public:
  AgentEvidence(ChainContext& context, int agent, Links links);

  const Links& links() const { return links_; }
  void set_links(const Links& links);
  // `disturbed` is what the disturbances, as last drawn, add to each move.
  void set_noise(Whitening whitening, double deviation, const Eigen::VectorXd& disturbed);
  // With an unseen neighbour, the negative edge that a rule requires may be to that one.
  void set_hears_unseen(bool hears) { hears_unseen_ = hears; }
  double log_determinant() const { return whitening_.log_determinant(); }
  // Replaces the stand-in by the rules without a capability, or the reverse.
  void use_general_rules(bool use);
  // Stops trying those of them that have fallen far behind on this agent.
  void drop_hopeless_rules();
  Attention& attention() { return attention_; }

  // Log evidence, which is at most about ceiling(). It is remembered until the next set_noise(),
  // which therefore has to follow any change of the priors or the attention.
  double score(const Links& links);
  double ceiling() const { return ceiling_; }
  // A quick guess at the log Bayes factor of a link to `candidate`, given the other present links.
  double promise(int candidate, int sign);
  // The same for a stretch of candidates, each added to `links`.
  std::vector<Promise> promises(const Links& links, int first, int count);
  double log_share(int variant, bool negative) const;

  // For the present links, each variant's log share plus log evidence.
  std::vector<double> variant_scores();
  double variant_score(int variant, const Links& links, bool negative, double of_interest);
  // For the present links: drawn from the posterior, or without `random` its best guess.
  std::optional<Explanation> explain(int variant, Random* random);

 private:
  void score_variants(const Links& links, bool in_full, std::vector<double>& logs);
  double log_evidence(Variant variant, const Links& links, double of_interest);
  LinearEvidence::Input linear_input(int rule, const Links& links);
  ConfidenceEvidence::Input confidence_input(int rule, const Links& links);
  std::vector<double> linear_errors(const Capability& capability,
                                    const std::vector<double>& coefficients) const;

  struct Remembered {
    std::uint64_t key = 0;
    double score = 0;
  };

  ChainContext& context_;
  const AgentRows& rows_;
  const SearchSpace::Agent& space_;
  Links links_;
  std::vector<int> variants_;    // Those in play, the cheap ones first.
  bool needs_negative_ = false;  // Whether all of them do.
  bool hears_unseen_ = false;
  Attention attention_;
  Whitening whitening_;
  double precision_ = 1;
  double ceiling_ = 0;
  std::vector<double> undisturbed_;  // By row.
  Gram gram_;
  std::vector<Crossings> events_;                    // By rule, for the present links.
  std::vector<std::optional<GeneralFits>> general_;  // By rule.
  std::vector<Promise> promises_;  // By candidate, for the present links; empty until asked for.
  std::vector<Remembered> memory_;
  std::uint64_t epoch_ = 0;  // A new random number makes it forget.
};

}  // namespace opinfer::posterior
