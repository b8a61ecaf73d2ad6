#include "evidence/agent_evidence.hpp"

#include <fmt/format.h>

#include <bit>

#include "opinfer/core/error.hpp"

namespace opinfer::posterior {

AgentEvidence::AgentEvidence(ChainState& state, Agent& agent)
    : state_(state),
      agent_(agent),
      gram_(state, agent, whitening_, state.setting.problem.capabilities),
      plausible_(state.setting.variants.size(), 1),
      memory_(std::bit_ceil(8 * state.setting.space.agents[agent.index].pairs.size() + 1)) {
  const Setting& setting = state.setting;
  const std::vector<int>& own_rules = setting.problem.agents[agent.index].rules;
  const auto is_general = [&](int rule) { return setting.capability(rule).is_general(); };
  for (const Variant variant : setting.variants) {
    std::unique_ptr<RuleEvidence>& rule = rules_.emplace_back();
    if (variant.rule == setting.problem.capabilities.stand_in
            ? std::ranges::none_of(own_rules, is_general)
            : std::ranges::count(own_rules, variant.rule) == 0) {
      continue;
    }
    const EvidenceSource source{state, agent, whitening_, variant};
    rule = variant.kind == Variant::kGated     ? gated_rule(source)
           : variant.kind == Variant::kGeneral ? general_rule(source)
           : variant.kind == Variant::kChance  ? chance_rule(source)
                                               : linear_rule(source, gram_);
    agent.variant = rules_.size() - 1;
  }
  for (const int rule : own_rules)
    needs_negative_ &= setting.capability(rule).negative_edges == NegativeEdges::kRequired;
}

void AgentEvidence::prepare() {
  whitening_.reset(state_, agent_);
  whitening_.add_personal_terms();
  whitening_.add_shared_terms();
  gram_.reset();
  for (int variant = 0; variant < rules_.size(); ++variant) reset(variant);
}

bool AgentEvidence::may_follow(int variant, bool negative) const {
  const auto [rule, kind] = state_.setting.variants[variant];
  const bool is_out_of_play = state_.uses_stand_in
                                  ? kind == Variant::kGeneral
                                  : rule == state_.setting.problem.capabilities.stand_in;
  if (!rules_[variant] || is_out_of_play) return false;
  const NegativeEdges wanted = state_.setting.capability(rule).negative_edges;
  // An agent whose only rules need a negative edge may lack one, or it could have no rule at all.
  return negative ? wanted != NegativeEdges::kNever
                  : wanted != NegativeEdges::kRequired || needs_negative_;
}

void AgentEvidence::log_shares(bool negative, std::vector<double>& logs) const {
  logs = state_.log_shares;
  for (int variant = 0; variant < logs.size(); ++variant) {
    if (!may_follow(variant, negative)) logs[variant] = kImpossible;
  }
  const double total = log_sum_exp(logs);
  for (double& value : logs) value = value == kImpossible ? value : value - total;
}

void AgentEvidence::attend(Random& random) {
  const Tuning& tuning = state_.setting.tuning;
  for (const bool negative : {false, true}) log_shares(negative, log_weights_[negative ? 1 : 0]);
  for (int u = 0; u < rules_.size(); ++u) {
    const bool is_dear = state_.setting.variants[u].kind == Variant::kGeneral;
    const double chance =
        std::clamp(tuning.attention * std::sqrt(plausible_[u]),
                   is_dear ? tuning.least_dear_attention : tuning.least_attention, 1.0);
    if (chance == 1) continue;
    const double weight =
        u == agent_.variant || random.chance(chance) ? -std::log(chance) : kImpossible;
    for (std::vector<double>& weights : log_weights_) weights[u] += weight;
  }
  epoch_ = random();
  state_.work += 300;
}

void AgentEvidence::score_attended(const Links& links) {
  logs_ = log_weights_[has_negative(links) ? 1 : 0];
  for (int u = 0; u < rules_.size(); ++u) {
    if (logs_[u] == kImpossible) continue;
    logs_[u] += rules_[u]->log_evidence(links);
    if (std::isnan(logs_[u])) logs_[u] = kImpossible;
  }
}

double AgentEvidence::score(const Links& links) {
  std::uint64_t key = epoch_;
  for (const Link link : links)
    key =
        (std::rotl(key, 27) ^ (2 * link.candidate + (link.sign > 0 ? 2 : 1))) * 0x9e3779b97f4a7c15;
  Remembered& slot = memory_[(key >> 32) & (memory_.size() - 1)];
  state_.work += 30;
  if (slot.key != key) {
    score_attended(links);
    slot = {key, log_sum_exp(logs_)};
    state_.work += 50;
  }
  return slot.score;
}

void AgentEvidence::follow(int variant, Random& random) {
  agent_.variant = variant;
  for (int u = 0; u < rules_.size(); ++u) {
    if (rules_[u]) rules_[u]->draw_summed_values(u == variant, random);
  }
}

void AgentEvidence::draw_attended_variant(Random& random) {
  score_attended(agent_.links);
  if (std::ranges::max(logs_) > kImpossible) follow(draw_index(logs_, random), random);
}

std::vector<double> AgentEvidence::log_evidences() {
  const bool negative = has_negative(agent_.links);
  std::vector<double> logs(rules_.size(), kImpossible);
  for (int u = 0; u < rules_.size(); ++u) {
    if (!may_follow(u, negative)) continue;
    logs[u] = rules_[u]->log_evidence(agent_.links);
    if (std::isnan(logs[u])) logs[u] = kImpossible;
  }
  if (std::ranges::max(logs) == kImpossible) {
    throw InputError(fmt::format("no candidate rule can be fitted to '{}'; add a rule with --rules",
                                 state_.opinions.agents[agent_.index]));
  }
  return logs;
}

std::vector<double> AgentEvidence::draw_variant(const std::vector<double>& log_evidences,
                                                Random& random) {
  std::vector<double> probabilities;
  log_shares(has_negative(agent_.links), probabilities);
  for (int u = 0; u < rules_.size(); ++u) probabilities[u] += log_evidences[u];
  follow(draw_index(probabilities, random), random);
  const double total = log_sum_exp(probabilities);
  for (int u = 0; u < rules_.size(); ++u) {
    const bool is_barred = probabilities[u] == kImpossible;  // Nothing is known of such a variant.
    probabilities[u] = std::exp(probabilities[u] - total);
    if (!state_.is_adapting() || state_.setting.is_exact) continue;
    const bool is_dear = state_.setting.variants[u].kind == Variant::kGeneral;
    plausible_[u] = std::lerp(plausible_[u], is_barred ? 1 : probabilities[u],
                              is_dear ? 0.5 : state_.forgetting);
  }
  return probabilities;
}

}  // namespace opinfer::posterior
