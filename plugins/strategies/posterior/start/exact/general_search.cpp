// Tests sets of neighbours with the learner of a rule that has no capability.

#include <cmath>

#include "problem/general_fits.hpp"
#include "start/exact/set_search.hpp"

namespace opinfer::posterior {
namespace {

std::optional<ExactFit> explain_with(const Attempt& attempt, int rule) {
  constexpr int kDeepest = 10;
  constexpr double kIterativeTolerance = 1e-10;  // An iterative learner gets no closer.
  const Problem& problem = attempt.problem;
  const int rows = problem.agents[attempt.agent].size();
  const double tolerance = std::max(attempt.tolerance(), kIterativeTolerance);
  const bool is_signed = problem.capabilities.rules[rule].takes_negative();
  const std::vector<int>& candidates = attempt.candidates;
  GeneralFits fits(problem, attempt.agent, rule, problem.agents[attempt.agent].transitions);

  const auto fit = [&](const Links& links) -> const GeneralFit* {
    std::vector<Neighbour> neighbours;
    for (const Link link : links) {
      const int source = candidates[link.candidate];
      const int sign = sign_of_status(attempt.status(source));
      if (sign < 0 && !is_signed) return nullptr;
      neighbours.push_back({source, is_signed ? sign : 1});
    }
    return problem.should_stop() ? nullptr : fits.fit(neighbours);
  };
  const SetSearch search(attempt, candidates, [&](const Links& links, const Links& /*parent*/) {
    const GeneralFit* found = fit(links);
    if (found == nullptr || found->unknowns >= rows) return SetScore{};
    return SetScore{found->squares, std::sqrt(found->squares / rows) <= tolerance};
  });
  const std::optional<Links> links = search.find({}, attempt.width, kDeepest);
  const GeneralFit* found = links ? fit(*links) : nullptr;
  if (found == nullptr) return {};

  ExactFit exact_fit{.neighbours = found->model.neighbours};
  for (const int place : search.open()) {
    const auto member =
        std::ranges::find(exact_fit.neighbours, candidates[place], &Neighbour::agent);
    exact_fit.claims.push_back({candidates[place], member == exact_fit.neighbours.end()
                                                       ? EdgeStatus::kAbsent
                                                       : status_of_sign(member->sign)});
  }
  return exact_fit;
}

}  // namespace

std::optional<ExactFit> explain_general(const Attempt& attempt) {
  for (const int rule : attempt.problem.agents[attempt.agent].rules) {
    if (!attempt.problem.capabilities.rules[rule].is_general()) continue;
    if (auto exact_fit = explain_with(attempt, rule)) return exact_fit;
  }
  return {};
}

}  // namespace opinfer::posterior
