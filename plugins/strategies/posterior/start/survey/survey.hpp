#pragma once

#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

// A pair that the survey looked at closely. Unless directed, source < target.
struct Lead {
  int source;
  int target;
  double log_odds;  // Of an edge; unlimited for a known one.
  int sign;         // The likelier one.
};

struct Survey {
  struct Agent {
    double missing = 0;  // The expected number of its neighbours who are not among the leads.
    // Whether its errors are as small as the others', with no sign of a neighbour missing.
    bool explained = true;
  };

  std::vector<Lead> leads;  // By target, then source.
  std::vector<Agent> agents;
  double level = 0;  // The typical standard deviation of the noise, in spreads.
  double prior_log_odds = 0;
  // From 0 to 1, where so many edges could lie elsewhere that the odds rule no pair out.
  double vagueness = 0;
  bool is_mostly_mutual = false;  // Whether the data bear out a survey that was not directed.
};

struct SurveyOptions {
  double effort = 1;
  // Commits to edges sooner and ends earlier. That finds less, unless the data are ample and exact.
  bool greedy = false;
  // The further leads to give for each agent who is explained, and for each other one.
  int few_leads = 0;
  int many_leads = 0;
};

// Approximate probabilities for all open pairs, with every agent taken for linear in its gaps to
// the others. Time grows with all pairs, and memory with the agents. See docs/search.md.
Survey survey_pairs(const Problem& problem, const PairTable& pairs, const SurveyOptions& options);

}  // namespace opinfer::posterior
