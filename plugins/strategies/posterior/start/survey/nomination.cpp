// The cavity of a source j is (gᵀx, xᵀS⁻¹x), with x its gaps to the agent. The first is one entry
// of a matrix product. The second would cost many, so the scan takes its mean over the sources; the
// nominees then get their exact one.

#include "start/survey/nomination.hpp"

#include "opinfer/core/parallel.hpp"
#include "problem/quantile.hpp"
#include "start/survey/pair_scan.hpp"

namespace opinfer::posterior::search {
namespace {

// Each source is scaled to the usual length, or those who move most would be everybody's nominees.
void pack_sources(const Crowd& crowd, const ErrorLaw& typical, PackedVectors& sources) {
  const auto offsets = crowd.offsets.array();
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(offsets.cols());
  for (const Crowd::Stretch& stretch : crowd.stretches) {
    Eigen::MatrixXd covariance = typical.unlisted * stretch.covariance;
    covariance.diagonal().array() += typical.noise;
    const auto rows = offsets.middleRows(stretch.first, covariance.rows());
    const Eigen::MatrixXd known = rows.isNaN().select(0, rows);
    squares += (inverse_factor(covariance) * known).colwise().squaredNorm().transpose().array();
  }
  const Eigen::ArrayXd scales = (0.1 + 0.9 * squares / (squares.mean() + 1e-300)).rsqrt();
  parallel_for(offsets.cols(), [&](int agent) {
    for (int moment = 0; moment < crowd.moments(); ++moment) {
      const double offset = offsets(moment, agent);
      sources.at(agent, moment) = is_missing(offset) ? 0 : scales[agent] * offset;
    }
    sources.at(agent, crowd.moments()) = scales[agent];
  });
}

// A gap is the source's offset less the agent's own, whose part goes into the last element.
void pack_target(const Member& member, Normal slab, int agent, ScanInput& scan) {
  const Eigen::VectorXd& g = member.fit.weighted_errors;
  for (int row = 0; row < g.size(); ++row)
    scan.targets.at(agent, member.regression.moments()[row]) = g[row];
  scan.targets.at(agent, scan.targets.length() - 1) = g.dot(member.regression.gap_to_mean());
  const Cavity silent{0, std::max(member.fit.unlisted.expected, 0.0)};
  const double gain = 1 + slab.variance * silent.precision;
  scan.terms.at(agent, ScanInput::kCurvature) = slab.variance / (2 * gain);
  scan.terms.at(agent, ScanInput::kSlope) = slab.mean / gain;
  scan.terms.at(agent, ScanInput::kOffset) = silent.log_bayes_factor(slab);
}

}  // namespace

std::vector<std::vector<int>> nominate(const Problem& problem, const PairTable& pairs,
                                       const Crowd& crowd, const SharedLaws& laws,
                                       const std::vector<Member>& members,
                                       const std::vector<int>& wanted) {
  ScanInput scan(problem.size(), crowd.moments() + 1);
  scan.directed = pairs.directed();
  scan.negative_odds = laws.prior_log_odds(1) - laws.prior_log_odds(0);
  scan.is_open = [&](int source, int target) {
    return pairs.at(source, target) == EdgeStatus::kUnknown;
  };
  scan.should_stop = [&] { return problem.should_stop(); };
  std::vector<double> unlisted;
  for (int i = 0; i < problem.size(); ++i) {
    if (!members[i].takes_part) continue;
    pack_target(members[i], laws.slab(members[i], 0), i, scan);
    unlisted.push_back(members[i].errors.unlisted);
    // Under an exposure log the product would count moments at which the source was not seen.
    const int few = members[i].regression.has_exposure() ? 32 * wanted[i] : 2 * wanted[i];
    if (pairs.open_count(i) > few) scan.wanted[i] = wanted[i];
  }

  std::vector<std::vector<int>> nominees(problem.size());
  if (std::ranges::max(scan.wanted) > 0) {
    pack_sources(crowd, {laws.noise(), median_of(std::move(unlisted))}, scan.sources);
    nominees = scan_pairs(scan);
  }
  for (int i = 0; i < problem.size(); ++i) {
    if (members[i].takes_part && scan.wanted[i] == 0 && wanted[i] > 0)
      nominees[i] = pairs.possible_sources(i);
  }
  return nominees;
}

}  // namespace opinfer::posterior::search
