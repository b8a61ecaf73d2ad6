#include "tidy.hpp"

#include <span>

#include "opinfer/core/gaps.hpp"
#include "text/names.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

constexpr int kLeastSteps = 2;

bool is_observed(const State& state) { return !all_missing(state); }

void keep_agents(Panel& panel, const std::vector<bool>& kept) {
  const auto keep = [&](auto& by_agent) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < kept.size(); ++i) {
      if (kept[i]) std::swap(by_agent[count++], by_agent[i]);
    }
    by_agent.resize(count);
  };
  std::vector<int> new_index(kept.size());
  for (std::size_t i = 1; i < kept.size(); ++i)
    new_index[i] = new_index[i - 1] + (kept[i - 1] ? 1 : 0);
  keep(panel.agents);
  for (Trajectory& trajectory : panel.trajectories) {
    std::ranges::for_each(trajectory.states, keep);
    std::ranges::for_each(trajectory.traits, keep);
    for (std::vector<State>& input : trajectory.inputs) std::ranges::for_each(input, keep);
    for (Exposure& exposure : trajectory.exposure) {
      keep(exposure);
      for (std::vector<int>& sources : exposure) {
        std::erase_if(sources, [&](int source) { return !kept[source]; });
        for (int& source : sources) source = new_index[source];
      }
    }
  }
}

void drop_first_times(Trajectory& trajectory, int count) {
  const auto drop = [&](auto& by_time) { by_time.erase(by_time.begin(), by_time.begin() + count); };
  drop(trajectory.states);
  drop(trajectory.times);
  std::ranges::for_each(trajectory.inputs, drop);
  if (trajectory.exposure.size() > count) drop(trajectory.exposure);
}

bool is_empty(const Exposure& exposure) {
  return std::ranges::all_of(exposure, [](const auto& sources) { return sources.empty(); });
}

}  // namespace

void settle_silent_agents(PanelData& data) {
  Panel& panel = data.panel;
  std::vector<bool> heard(panel.size());
  for (const Trajectory& trajectory : panel.trajectories) {
    for (const State& state : trajectory.states) {
      for (int i = 0; i < panel.size(); ++i) heard[i] = heard[i] || !is_missing(state[i]);
    }
  }
  std::vector<std::string> silent;
  for (int i = 0; i < panel.size(); ++i) {
    if (!heard[i]) silent.push_back(panel.agents[i]);
  }
  if (silent.empty()) return;
  if (!data.summary.layout.starts_with("wide") && silent.size() + 2 <= heard.size()) {
    data.warnings.push_back(
        {"silent_agents", fmt::format("Named, but with no opinion at any time: {}. The data say "
                                      "nothing of their edges.",
                                      list_names(silent))});
    return;
  }
  data.silent_agents = silent;
  keep_agents(panel, heard);
  data.warnings.push_back(
      {"silent_agents",
       fmt::format("Left out, with no opinion at any time: {}.", list_names(silent))});
}

void drop_empty_ends(Panel& panel) {
  const std::size_t topics = std::max<std::size_t>(1, panel.topics.size());
  for (std::size_t k = 0; k < panel.trajectories.size(); k += topics) {
    const std::span discussion(&panel.trajectories[k], topics);
    const auto observed = [&](int t) {
      return std::ranges::any_of(discussion,
                                 [&](const Trajectory& one) { return is_observed(one.states[t]); });
    };
    int end = static_cast<int>(discussion[0].states.size());
    while (end > 0 && !observed(end - 1)) --end;
    int first = 0;
    while (first < end && !observed(first)) ++first;
    for (Trajectory& trajectory : discussion) {
      trajectory.truncate(end);
      drop_first_times(trajectory, first);
      // No move leaves the last time, so a log need not cover it. A forecast goes on as before it.
      std::vector<Exposure>& exposure = trajectory.exposure;
      if (exposure.size() > 1 && is_empty(exposure.back())) exposure.pop_back();
    }
  }
  std::erase_if(panel.trajectories,
                [](const Trajectory& trajectory) { return trajectory.states.empty(); });
}

void carry_forward(Panel& panel) {
  for (Trajectory& trajectory : panel.trajectories) {
    std::vector<State>& states = trajectory.states;
    for (std::size_t t = 1; t < states.size(); ++t) {
      for (int i = 0; i < panel.size(); ++i) {
        if (is_missing(states[t][i])) states[t][i] = states[t - 1][i];
      }
    }
  }
}

void share_traits(Panel& panel) {
  for (std::size_t z = 0; z < panel.traits.size(); ++z) {
    for (int i = 0; i < panel.size(); ++i) {
      double known = kMissing;
      bool agreed = true;
      for (const Trajectory& trajectory : panel.trajectories) {
        const double value = trajectory.traits[z][i];
        if (is_missing(known)) known = value;
        agreed = agreed && (is_missing(value) || value == known);
      }
      if (!agreed) continue;
      for (Trajectory& trajectory : panel.trajectories) trajectory.traits[z][i] = known;
    }
  }
}

void warn_of_unexposed_steps(PanelData& data) {
  Names times;
  for (const Trajectory& trajectory : data.panel.trajectories) {
    for (std::size_t t = 0; t < trajectory.exposure.size() && t + 1 < trajectory.states.size();
         ++t) {
      if (is_empty(trajectory.exposure[t]) && is_observed(trajectory.states[t])) {
        times.add(trajectory.times[t]);
      }
    }
  }
  if (times.size() == 0) return;
  data.warnings.push_back(
      {"no_exposure",
       fmt::format("The exposure log has no row for the time {} of some trajectory, so no edge "
                   "acts on the move that starts there. A row holds for its own time only.",
                   list_names(times.all()))});
}

void check_learnable(const PanelData& data) {
  const std::string& file = data.summary.files[0];
  const Panel& panel = data.panel;
  if (panel.size() < 2) {
    refuse(
        "{}: has opinions of {}, and learning needs at least 2; check --delimiter, or name the "
        "columns with --agent and --opinion",
        file, counted(panel.size(), "agent"));
  }
  int steps = 0;
  bool followed = false;
  bool changed = false;
  for (const Trajectory& trajectory : panel.trajectories) {
    const std::vector<State>& states = trajectory.states;
    steps += std::max<int>(std::ranges::count_if(states, is_observed) - 1, 0);
    for (const auto& [agent, from, to] : answer_pairs(states)) {
      followed = true;
      changed = changed || states[from][agent] != states[to][agent];
    }
  }
  if (steps < kLeastSteps) {
    refuse("{}: has too few steps: {} from one time to the next, and learning needs at least {}",
           file, steps, kLeastSteps);
  }
  if (!followed) {
    refuse(
        "{}: has too few steps: no agent answers twice with at most {} times in between; check "
        "--agent, --time and --time-step",
        file, kLongestGap);
  }
  if (!changed) {
    refuse(
        "{}: the data is constant: no opinion ever changes, so it shows nobody's influence; check "
        "--opinion",
        file);
  }
}

void warn_of_gaps(PanelData& data) {
  std::vector<std::string> spans;
  spans.reserve(data.summary.gaps.size());
  for (const Gap& gap : data.summary.gaps) {
    std::string& span = spans.emplace_back(gap.first);
    if (gap.steps > 1) span += fmt::format(" to {}", gap.last);
    if (data.summary.trajectories > 1) span += fmt::format(" in {}", gap.trajectory);
  }
  if (spans.empty()) return;
  data.warnings.push_back(
      {"time_gap",
       fmt::format("Nobody has an opinion at the missing time {}. Only the default strategy learns "
                   "across a gap, and only across one of at most {} times; if it is really one "
                   "step, give --time-step next.",
                   list_names(spans), kLongestGap)});
}

void warn_of_alike_names(PanelData& data) {
  Names folded;
  std::vector<int> firsts;
  for (int i = 0; i < data.panel.size(); ++i) {
    const std::string& name = data.panel.agents[i];
    const int k = folded.add(fold(name));
    if (k == firsts.size()) firsts.push_back(i);
    if (firsts[k] == i || std::ranges::any_of(name, is_digit) || name.size() < 2) continue;
    data.warnings.push_back(
        {"alike_names",
         fmt::format(
             "'{}' and '{}' are taken for two agents; if they are one, spell the name in one way.",
             printable(data.panel.agents[firsts[k]]), printable(name)),
         {firsts[k], i}});
    return;
  }
}

}  // namespace opinfer::io

std::string opinfer::lack_of_successive_answers(const Panel& panel) {
  constexpr std::string_view kRemedy = "; if the gaps are single steps, give --time-step next";
  const ReadSummary summary = summarise(panel);
  if (!summary.gaps.empty() && summary.steps < io::kLeastSteps) {
    return fmt::format("the data has too few steps: {} from one time to the next{}", summary.steps,
                       kRemedy);
  }
  bool has_gaps = false;
  for (const Trajectory& trajectory : panel.trajectories) {
    for (const AnswerPair& pair : answer_pairs(trajectory.states)) {
      const std::vector<State>& states = trajectory.states;
      if (states[pair.from][pair.agent] == states[pair.to][pair.agent]) continue;
      if (pair.steps() == 1) return "";
      has_gaps = true;
    }
  }
  return has_gaps ? fmt::format("no agent is seen to move from one time to the next{}", kRemedy)
                  : "";
}
