#include "opinfer/report/study_report.hpp"

#include <fmt/format.h>

#include <set>

#include "draw/page.hpp"
#include "draw/words.hpp"
#include "figures.hpp"
#include "opinfer/core/check.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/report/report.hpp"

namespace opinfer {
namespace report {
namespace {

std::string two_decimals(std::optional<double> value) {
  if (!value) return "–";
  return fmt::format("{}{:.2f}", *value <= -0.005 ? "−" : "", std::abs(*value));
}

std::string p_value_text(std::optional<double> p_value) {
  return p_value ? fmt::format("{:.2g}", *p_value) : "–";
}

std::string measure_text(const std::optional<Measure>& measure) {
  if (!measure) return "–";
  if (!measure->interval) return two_decimals(measure->estimate);
  return fmt::format("{} [{}, {}]", two_decimals(measure->estimate),
                     two_decimals(measure->interval->low), two_decimals(measure->interval->high));
}

std::string difference_label(const ConditionDifference& difference) {
  return fmt::format("{} − {}", difference.first, difference.second);
}

// Conditions and then differences, with a column for each rule.
std::vector<Row> share_rows(const StoredStudy& study) {
  std::vector<Row> rows{{"Condition"}};
  rows[0].insert(rows[0].end(), study.rules.begin(), study.rules.end());
  const auto add = [&](const std::string& label, const ByName<Measure>& shares) {
    if (shares.empty()) return;
    rows.push_back({label});
    for (const std::string& rule : study.rules) {
      rows.back().push_back(shares.contains(rule) ? measure_text(shares.at(rule)) : "–");
    }
  };
  for (const ConditionResult& one : study.conditions) add(one.name, one.measures.rule_shares);
  for (const ConditionDifference& one : study.differences) {
    add(difference_label(one), one.measures.rule_shares);
  }
  return rows;
}

void add_study_warnings(Page& page, const StoredStudy& study) {
  if (!study.finished) {
    page.alert("Unfinished: an interrupt or the time budget cut some groups' searches short.");
  }
  std::vector<std::string> items;
  items.reserve(study.unusable.size() + study.warnings.size());
  for (const UnusableGroup& group : study.unusable) {
    items.push_back(fmt::format("Group '{}' was left out: {}", group.name, group.reason));
  }
  for (const Warning& warning : study.warnings) items.push_back(warning.message);
  if (items.empty()) return;
  page.heading("Warnings");
  page.list(items);
}

void add_study_groups(Page& page, const StoredStudy& study) {
  page.heading("Groups");
  page.paragraph(fmt::format(
      "Each group has a model for each condition that it met{}. Its name leads to that model's "
      "report. Edges count each direction, and sure ones have a probability of 0.9 or more.",
      study.pooled ? ", learned under priors from the condition's other groups" : ""));
  const bool tested = std::ranges::any_of(
      study.groups, [](const GroupResult& group) { return group.p_value.has_value(); });
  std::vector<Row> rows{{"Group", "Condition", "Agents", "Trajectories", "Edges", "Sure edges",
                         "Pull to the mean", "Weight in the model", tested ? "Influence, p" : ""}};
  std::vector<std::string> links;
  for (const GroupResult& group : study.groups) {
    rows.push_back({group.name.empty() ? "all" : group.name, group.condition,
                    std::to_string(group.agents), std::to_string(group.trajectories),
                    std::to_string(group.edges), std::to_string(group.sure_edges),
                    two_decimals(group.pull_to_mean), two_decimals(group.modelled_weight),
                    tested ? p_value_text(group.p_value) : ""});
    links.push_back((group_path(group) / "report.html").generic_string());
  }
  page.table("Groups", rows, "groups.csv", links);
}

void write_study_page(const std::filesystem::path& folder, const StoredStudy& study) {
  std::set<std::string> groups;
  for (const GroupResult& group : study.groups) groups.insert(group.name);
  const std::size_t conditions = study.conditions.size();
  Page page(fmt::format("Study of {} group{}{}", groups.size(), groups.size() == 1 ? "" : "s",
                        conditions > 1 ? fmt::format(" under {} conditions", conditions) : ""));
  page.heading("Conditions");
  std::vector<std::pair<std::string, std::string>> verdicts;
  verdicts.reserve(conditions);
  for (const ConditionResult& one : study.conditions) {
    verdicts.emplace_back(shortened(one.name, 30), verdict(one.influence));
  }
  page.facts(verdicts);
  page.figure(condition_weights_figure(study));
  page.paragraph(describe_weight(study));
  page.table("Conditions", condition_rows(study), "conditions.csv");
  page.figure(condition_spread_figure(study));
  add_study_warnings(page, study);
  if (!study.differences.empty()) {
    page.heading("Differences");
    page.figure(weight_differences_figure(study));
    page.table("Differences", difference_rows(study), "differences.csv");
  }
  if (const std::optional<Figure> shares = condition_shares_figure(study)) {
    page.heading("Rules");
    page.figure(shares);
    page.figure(share_differences_figure(study));
    page.table("Shares of the rules", share_rows(study), "conditions.csv and differences.csv");
  }
  add_study_groups(page, study);
  page.heading("Record");
  page.facts({{"Files", joined(study.files)},
              {"Strategy", fmt::format("{}, seed {}", study.strategy, study.seed)},
              {"Candidate rules", joined(study.rules)},
              {"Version", study.opinfer_version}});
  page.write(folder / "report.html");
}

}  // namespace
}  // namespace report

std::vector<std::vector<std::string>> condition_rows(const StoredStudy& study) {
  using namespace report;
  std::vector<Row> rows{
      {"Condition", "Groups", "Influence, p", "Weight on others", "Pull to the mean"}};
  for (const ConditionResult& one : study.conditions) {
    rows.push_back({one.name, std::to_string(one.groups), p_value_text(one.influence.p_value),
                    measure_text(one.measures.weight_on_others),
                    measure_text(one.measures.pull_to_mean)});
  }
  return rows;
}

std::vector<std::vector<std::string>> difference_rows(const StoredStudy& study) {
  using namespace report;
  std::vector<Row> rows{{"Difference", "Weight on others", "p", "Pull to the mean", "p"}};
  for (const ConditionDifference& one : study.differences) {
    rows.push_back({difference_label(one)});
    for (const auto& measure : {one.measures.weight_on_others, one.measures.pull_to_mean}) {
      rows.back().push_back(measure_text(measure));
      rows.back().push_back(p_value_text(measure ? measure->p_value : std::nullopt));
    }
  }
  return rows;
}

std::string describe_weight(const StoredStudy& study) {
  return study.weight_across_groups
             ? "The weight on others is how far people follow what their own group happened to "
               "say, beyond what moves all groups on the same question. It assumes no rule. The "
               "pull to the mean is more precise, but includes what people would do alone."
             : "Too few groups are known to have faced the same questions, so the weight on others "
               "is that in the groups' own models. It is only as good as they are, and on short "
               "panels it leans towards their priors.";
}

void write_study_report(const std::filesystem::path& folder, const Registry& registry) {
  write_study_report(folder, registry, load_study(folder));
}

void write_study_report(const std::filesystem::path& folder, const Registry& registry,
                        const StudyResults& results) {
  OPINFER_CHECK(results.models.size() == results.stored.groups.size());
  parallel_for(static_cast<int>(results.models.size()), [&](int k) {
    write_model_report(folder / group_path(results.stored.groups[k]), registry, results.models[k]);
  });
  report::write_study_page(folder, results.stored);
}

}  // namespace opinfer
