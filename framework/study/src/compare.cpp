#include <algorithm>
#include <map>

#include "mixed_groups.hpp"
#include "opinfer/core/check.hpp"
#include "opinfer/study/study.hpp"
#include "weights.hpp"

namespace opinfer {
namespace study {
namespace {

// Lists the groups, the conditions and the pairs of conditions to compare.
StoredStudy outline_of(const Study& study) {
  StoredStudy outline;
  ByName<ConditionResult> conditions;
  for (const StudyGroup& group : study.groups) {
    ByName<std::size_t> places;
    for (const Trajectory& trajectory : group.panel.trajectories) {
      const std::string& name = condition_of(trajectory);
      if (places.emplace(name, outline.groups.size()).second) {
        outline.groups.push_back({group.name, name, "", group.panel.size()});
        conditions[name].name = name;
        conditions[name].groups += 1;
        conditions[name].agents += group.panel.size();
      }
      ++outline.groups[places[name]].trajectories;
    }
  }
  name_group_folders(outline.groups);
  for (const auto& [name, condition] : conditions) outline.conditions.push_back(condition);
  // Among very many conditions, each is compared with the first alone.
  constexpr int kMostForAllPairs = 12;
  const int count = static_cast<int>(conditions.size());
  for (int a = 0; a < (count > kMostForAllPairs ? 1 : count); ++a) {
    for (int b = a + 1; b < count; ++b) {
      outline.differences.push_back({outline.conditions[a].name, outline.conditions[b].name});
    }
  }
  return outline;
}

// Which of a condition's discussions can be compared with which.
struct Comparable {
  std::vector<Discussions> blocks;
  bool same_question = false;  // Within each block. Then people can change seats.
};

// Where most discussions have a twin under the same condition, those are compared. Otherwise all
// are, as one block: each question's scale rests on the first answers under other conditions too,
// which came before any treatment, and whatever else differs between questions is noise.
Comparable comparable_among(const Discussions& own, const std::map<int, int>& groups_on_question) {
  std::vector<Discussions> twins = by_question(own);
  std::erase_if(twins, [](const Discussions& block) { return block.size() < 2; });
  std::size_t count = 0;
  for (const Discussions& block : twins) count += block.size();
  Discussions shared = own;
  std::erase_if(shared, [&](const Discussion* one) {
    const auto found = groups_on_question.find(one->question);
    return found == groups_on_question.end() || found->second < 2;
  });
  if (count > 0 && 2 * count >= own.size()) return {twins, true};
  if (!shared.empty() && 2 * shared.size() >= own.size()) return {{shared}, false};
  return {};
}

void set_spread(ConditionResult& condition, const Discussions& own, const Comparable& comparable) {
  std::vector<Discussions> alone;
  for (const Discussions& block :
       comparable.same_question ? comparable.blocks : std::vector(1, own)) {
    for (const Discussion* one : block) alone.push_back({one});
  }
  condition.spread = spread_within(alone);
  if (comparable.same_question) condition.mixed_spread = spread_within(comparable.blocks);
  const double first = condition.spread.empty() ? 0 : condition.spread[0];
  for (std::vector<double>* series : {&condition.spread, &condition.mixed_spread}) {
    if (!(first > 0)) series->clear();
    for (double& value : *series) value /= first;
  }
}

void set_group_pulls(StoredStudy& result, const std::vector<Discussion>& discussions) {
  std::map<std::pair<std::string, std::string>, Discussions> of_group;
  for (const Discussion& one : discussions) of_group[{one.group, one.condition}].push_back(&one);
  for (GroupResult& group : result.groups) {
    const std::optional<Replicated> pull = pull_to_mean(of_group[{group.name, group.condition}]);
    if (pull) group.pull_to_mean = pull->estimate;
  }
}

// The weight's own test rests on first answers, which no later outside cause can touch.
void finish_verdict(ConditionResult& condition) {
  const std::optional<Measure>& weight = condition.measures.weight_on_others;
  const std::optional<double> p_value = weight ? weight->p_value : std::nullopt;
  ConditionVerdict& influence = condition.influence;
  if (influence.p_value) {
    influence.may_be_source = influence.found() && p_value.value_or(1) > 2 * kTail;
  } else if (p_value) {
    influence = {p_value, ConditionVerdict::Method::kFirstAnswers};
  }
}

}  // namespace
}  // namespace study

StoredStudy compare_conditions(const Study& data, const ComparisonOptions& options) {
  using namespace study;
  StoredStudy result = outline_of(data);
  OPINFER_CHECK(!result.groups.empty());
  const std::vector<Discussion> discussions =
      discussions_of(data, options.scaling, options.same_questions);
  Discussions all;
  ByName<Discussions> of_condition;
  for (const Discussion& one : discussions) {
    all.push_back(&one);
    of_condition[one.condition].push_back(&one);
  }

  if (options.same_questions && options.check_first_answers) {
    std::vector<Discussions> blocks;
    for (const auto& [name, own] : of_condition) {
      std::ranges::move(by_question(own), std::back_inserter(blocks));
    }
    if (first_answers_differ(blocks)) {
      result = compare_conditions(data, {.scaling = options.scaling, .same_questions = false});
      result.warnings.push_back(
          {"groups_differ_at_start",
           "On questions of the same name, the groups' first answers differ by more than chance. "
           "So people were not put into groups by lot, or the questions differ, and the groups "
           "are no null for each other."});
      return result;
    }
  }
  // A treatment may have come before the first answers. Then conditions do not share a scale.
  std::map<int, int> groups_on_question;
  if (!options.check_first_answers || !first_answers_differ(by_question(all))) {
    for (const Discussion& one : discussions) ++groups_on_question[one.question];
  }

  ByName<std::optional<Replicated>> pulls;
  ByName<std::optional<Replicated>> weights;
  for (ConditionResult& condition : result.conditions) {
    const Discussions& own = of_condition[condition.name];
    const Comparable comparable = comparable_among(own, groups_on_question);
    pulls[condition.name] = pull_to_mean(own);
    weights[condition.name] = weight_across_groups(comparable.blocks);
    result.weight_across_groups |= weights[condition.name].has_value();
    set_spread(condition, own, comparable);
    if (comparable.same_question) {
      condition.influence = test_against_mixed_groups(comparable.blocks, Random(options.seed));
    }
  }
  set_measure(result, &Measures::pull_to_mean, pulls);
  set_measure(result, &Measures::weight_on_others, weights);
  for (ConditionResult& condition : result.conditions) finish_verdict(condition);
  set_group_pulls(result, discussions);
  result.seed = options.seed;
  return result;
}

}  // namespace opinfer
