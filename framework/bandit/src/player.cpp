#include "player.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace opinfer::bandit {
namespace {

// The first index of the least key.
template <typename Key>
int first_least(int count, const Key& key) {
  int best = 0;
  for (int index = 1; index < count; ++index) {
    if (key(index) < key(best)) best = index;
  }
  return best;
}

}  // namespace

Player::Player(const LearnRequest& request, const BanditOptions& options, int agent)
    : evidence_(request, options, agent), pulls_(evidence_.known.rules.size()) {
  arms_.reserve(pulls_.size());
  for (const int rule : evidence_.known.rules) arms_.emplace_back(evidence_, rule);
}

void Player::start() {
  q_.reserve(arms_.size());
  for (Arm& arm : arms_) {
    if (!stopped()) arm.offer(evidence_.sparse_from(arm.row()));
    // No further sparse fit follows, and a linear program for each arm is most of the memory.
    if (evidence_.options.plus || evidence_.options.iterations == 0) arm.release_learner();
    q_.push_back(-std::log(arm.finite_error()));
  }
}

int Player::greatest_q_arm() const {
  return first_least(arms_.size(),
                     [&](int k) { return std::pair(-q_[k], arms_[k].merit().edges); });
}

int Player::least_error_arm() const {
  return first_least(arms_.size(), [&](int k) {
    return Merit{arms_[k].lowest_error(), arms_[k].merit().edges};
  });
}

void Player::choose(const ArmPolicy& policy, int iteration, Random random) {
  chosen_ = policy({q_, pulls_, greatest_q_arm(), iteration, random});
  if (chosen_ < 0 || chosen_ >= arms_.size()) {
    throw std::out_of_range("the policy chose an arm that does not exist");
  }
  ++pulls_[chosen_];
}

void Player::try_flips(Arm& arm, Row row, Support support) {
  for (int other = 0; other < row.size() && !stopped(); ++other) {
    if (!evidence_.is_open(other)) continue;
    const std::int8_t entry = row[other];
    row[other] = entry == 0 ? 1 : 0;
    arm.offer(support == Support::kFixed ? evidence_.fixed_on(row)
                                         : evidence_.sparse_from(row, entry == 0 ? -1 : other));
    row[other] = entry;
  }
}

void Player::flip_edges(const Row* base) {
  Arm& arm = arms_[chosen_];
  Row row = base != nullptr ? *base : arm.row();
  if (evidence_.options.keep_best) {
    // The estimate has only got better since these flips last lost to it.
    if (!arm.is_new_base(row)) return;
  } else if (evidence_.has_open_edge()) {
    arm.drop_guard();
  }
  try_flips(arm, std::move(row), evidence_.options.plus ? Support::kFixed : Support::kSparse);
}

void Player::settle_disputes(const Row& claims, Random random) {
  Arm& arm = arms_[chosen_];
  const Row own = arm.row();
  std::vector<int> disputed;
  for (int other = 0; other < own.size(); ++other) {
    if ((own[other] == 0) != (claims[other] == 0)) disputed.push_back(other);
  }
  Row row = claims;
  for (int trial = 0; trial < evidence_.options.budget && !stopped(); ++trial) {
    arm.offer(evidence_.fixed_on(row));
    if (disputed.empty()) return;
    for (const int other : disputed) row[other] = random.chance(0.5) ? 1 : 0;
  }
}

void Player::reward() {
  q_[chosen_] +=
      evidence_.options.step_size * (-std::log(arms_[chosen_].finite_error()) - q_[chosen_]);
}

// Least squares under every rule, on a support that changes by single flips while that helps.
void Player::fall_back() {
  for (Arm& arm : arms_) {
    arm.offer(evidence_.fixed_on(Row(evidence_.request.data.size())));
    Merit before;
    do {
      before = arm.merit();
      try_flips(arm, arm.row(), Support::kFixed);
    } while (arm.merit() < before);
  }
}

// Rules overlap, and a simpler arm may never have tried the winner's neighbours.
AgentModel Player::simplest_equal(int winner, const AgentModel& model, double error) {
  const double as_good = std::max(error * (1 + 1e-9), evidence_.error_floor());
  for (int k = 0; k < winner; ++k) {
    std::optional<AgentModel> rival = arms_[k].fit(evidence_.fixed_on(arms_[winner].row()));
    if (rival && evidence_.error_of(*arms_[k].rule().rule, *rival, evidence_.all()) <= as_good) {
      return std::move(*rival);
    }
  }
  return model;
}

Outcome Player::finish() {
  const bool exact = std::ranges::any_of(arms_, &Arm::has_fitted_training);
  if (!exact) fall_back();
  const bool by_q = exact && !evidence_.options.plus && arms_[greatest_q_arm()].model();
  const int winner = by_q ? greatest_q_arm() : least_error_arm();
  const Arm& arm = arms_[winner];

  const std::optional<AgentModel>& found = arm.model();
  if (!found) {
    std::vector<Neighbour> neighbours = evidence_.known.required;
    for (Neighbour& neighbour : neighbours) neighbour.sign = neighbour.sign < 0 ? -1 : 1;
    Random random = Random(evidence_.request.seed).fork(evidence_.agent);
    return {draw_agent(arm.rule(), std::move(neighbours), random), Verdict::kUnfitted};
  }
  const double error = evidence_.error_of(*arm.rule().rule, *found, evidence_.all());
  const AgentModel model = simplest_equal(winner, *found, error);
  if (evidence_.all().empty()) return {model, Verdict::kUnobserved};
  if (!exact) return {model, Verdict::kFallback};
  if (evidence_.training().size() == evidence_.all().size()) return {model, Verdict::kUnchecked};
  return {model, evidence_.is_explained(error) ? Verdict::kFits : Verdict::kMisfit};
}

std::vector<double> Player::q_by_rule() const {
  std::vector<double> values(evidence_.request.rules.size(), -std::log(evidence_.failure_error()));
  for (int k = 0; k < arms_.size(); ++k) values[arms_[k].rule_index()] = q_[k];
  return values;
}

std::vector<double> Player::errors_by_rule() const {
  std::vector<double> values(evidence_.request.rules.size(), evidence_.failure_error());
  for (const Arm& arm : arms_) values[arm.rule_index()] = arm.finite_error();
  return values;
}

}  // namespace opinfer::bandit
