#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/io/stored_model.hpp"

// What an estimate says beside its network, in the words that files, summaries and reports share.
namespace opinfer {

// "none", "network", "group_mean" or "source_or_mean".
std::string_view finding_name(InfluenceVerdict::Finding finding);

// One plain sentence on whether anybody influences anybody.
std::string verdict(const InfluenceVerdict& influence);

// A sentence where the model has edges that this verdict does not bear out; otherwise empty.
std::string caution_on_edges(const Estimate& estimate);

// One plain sentence on whether the Markov chains converged. Empty without diagnostics.
std::string describe_convergence(const StoredModel& stored);

// A sentence on how many links are mutual. Empty where that was not learned, or there is no link.
std::string describe_direction(const Estimate& estimate);

// The belief with its effect and interval in the user's units. Only trends, shocks and inputs
// have units; the other coefficients are rates. Under a transform they stay on its scale.
DisturbanceBelief in_user_units(DisturbanceBelief belief, const Variables& variables);

// The disturbances that more likely act than not, and each input at its likelier timing.
std::vector<DisturbanceBelief> notable_disturbances(const Estimate& estimate);

// Such as "Momentum", or "Input 'news'". Names are as the user wrote them.
std::string title_of(const DisturbanceBelief& belief, const Variables& variables);
// What the effect means, with its interval and, for an input, its timing. It has no full stop.
std::string describe(const DisturbanceBelief& belief, const Variables& variables);

// Estimate::movement under labels for people: neighbours first, then by falling share, noise last.
std::vector<std::pair<std::string, double>> movement_shares(const Estimate& estimate);

// A sentence on the pairs that Estimate::edges leaves out. Empty where their probability is 0.
std::string describe_unlisted(const Estimate& estimate);

// How the answers were given, without a full stop. Empty where nothing is special about them.
std::string describe(const RecordModel& record);

}  // namespace opinfer
