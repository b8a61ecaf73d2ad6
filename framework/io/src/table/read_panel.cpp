#include "opinfer/io/table.hpp"
#include "table/assemble.hpp"
#include "text/delimiter.hpp"

namespace opinfer {
namespace io {
namespace {

constexpr int kLeastSteps = 2;

// Options that were filled in from C++ get the same checks as flags.
void check_table_options(const TableOptions& options) {
  TableOptions copy;
  for (const TableKey& key : table_keys()) {
    for (const std::string& value : table_option(options, key.name))
      set_table_option(copy, key.name, value);
  }
}

// The names of the files where they differ, and otherwise their paths.
std::vector<std::string> file_labels(const std::vector<Text>& texts) {
  if (texts.size() == 1) return {""};
  Names stems;
  Names paths;
  for (const Text& text : texts) {
    stems.add(std::filesystem::path(text.name).stem().string());
    if (paths.find(text.name) >= 0) refuse("{}: is named twice", text.name);
    paths.add(text.name);
  }
  return stems.size() == texts.size() ? stems.all() : paths.all();
}

void add_once(std::string& list, std::string_view item) {
  if (list.find(item) == std::string::npos)
    list += fmt::format("{}{}", list.empty() ? "" : " and ", item);
}

// In the user's values, with every agent and time of the files.
PanelData read_tables(std::vector<Text> texts, const TableOptions& options) {
  if (texts.empty()) refuse("no table is named; give a file, or - for standard input");
  check_table_options(options);
  const std::vector<std::string> labels = file_labels(texts);
  PanelData data;
  Records records(options);
  for (std::size_t k = 0; k < texts.size(); ++k) {
    const Text text = std::move(texts[k]);
    records.add(text, labels[k], data.warnings);
    const Source& source = records.sources.back();
    if (source.records.empty()) refuse("{}: holds no opinions", text.name);
    data.summary.files.push_back(text.name);
    add_once(data.summary.layout, source.layout.name());
    if (!source.sheet.has_header()) add_once(data.summary.layout, "without a header");
    add_once(data.summary.encoding, text.encoding);
    add_once(data.summary.delimiter, delimiter_name(source.sheet.delimiter()));
    if (text.encoding_guessed && !all_ascii(records.agents.all())) {
      data.warnings.push_back(
          {"assumed_encoding",
           fmt::format(
               "{} is not Unicode, and is read as {}; if names look wrong, give --encoding.",
               text.name, text.encoding)});
    }
  }
  records.join_files_of_one_time();
  data.panel = assemble_panel(records, options, data.warnings);
  return data;
}

// Someone with rows of their own belongs to the group even without an answer, but an empty column
// may be anything.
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
  const auto keep_heard = [&](auto& items) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < heard.size(); ++i) {
      if (heard[i]) std::swap(items[kept++], items[i]);
    }
    items.resize(kept);
  };
  keep_heard(panel.agents);
  for (Trajectory& trajectory : panel.trajectories)
    std::ranges::for_each(trajectory.states, keep_heard);
  data.warnings.push_back(
      {"silent_agents",
       fmt::format("Left out, with no opinion at any time: {}.", list_names(silent))});
}

// A trajectory starts with its first opinion and ends with its last.
void drop_empty_ends(Panel& panel) {
  const auto observed = [](const State& state) { return !std::ranges::all_of(state, is_missing); };
  for (Trajectory& trajectory : panel.trajectories) {
    std::vector<State>& states = trajectory.states;
    while (!states.empty() && !observed(states.back())) states.pop_back();
    trajectory.times.resize(states.size());
    const auto first = std::ranges::find_if(states, observed) - states.begin();
    states.erase(states.begin(), states.begin() + first);
    trajectory.times.erase(trajectory.times.begin(), trajectory.times.begin() + first);
  }
  std::erase_if(panel.trajectories,
                [](const Trajectory& trajectory) { return trajectory.states.empty(); });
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
  if (data.summary.steps < kLeastSteps) {
    refuse(
        "{}: has too few steps: {} from one time to the next, and learning needs at least {}{}",
        file, data.summary.steps, kLeastSteps,
        data.summary.gaps.empty() ? "" : "; if its gaps are single steps, give --time-step next");
  }
  bool followed = false;
  for (const Trajectory& trajectory : panel.trajectories) {
    for (std::size_t t = 1; t < trajectory.states.size(); ++t) {
      for (int i = 0; i < panel.size(); ++i) {
        const double change = trajectory.states[t][i] - trajectory.states[t - 1][i];
        if (is_missing(change)) continue;
        if (change != 0) return;
        followed = true;
      }
    }
  }
  if (!followed)
    refuse(
        "{}: has too few steps: no agent is seen at two successive times; check --agent and --time",
        file);
  refuse(
      "{}: the data is constant: no opinion ever changes, so it shows nobody's influence; check "
      "--opinion",
      file);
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
       fmt::format("Nobody has an opinion at the missing time {}. Nothing is learned across such a "
                   "gap; if it is really one step, give --time-step next.",
                   list_names(spans))});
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

}  // namespace
}  // namespace io

PanelData parse_panel(std::vector<Text> texts, const TableOptions& options) {
  PanelData data = io::read_tables(std::move(texts), options);
  io::settle_silent_agents(data);
  io::drop_empty_ends(data.panel);
  ReadSummary summary = summarise(data.panel);
  summary.files = std::move(data.summary.files);
  summary.layout = std::move(data.summary.layout);
  summary.encoding = std::move(data.summary.encoding);
  summary.delimiter = std::move(data.summary.delimiter);
  data.summary = std::move(summary);
  io::check_learnable(data);
  io::warn_of_gaps(data);
  io::warn_of_alike_names(data);
  data.panel = scale_panel(std::move(data.panel), options.scale);
  return data;
}

PanelData read_panel(const std::vector<std::filesystem::path>& files, const TableOptions& options) {
  std::vector<Text> texts;
  texts.reserve(files.size());
  std::int64_t bytes = 0;
  for (const std::filesystem::path& file : files) {
    bytes +=
        std::ssize(texts.emplace_back(read_text(file, {.encoding = options.encoding})).content);
    limits::check(bytes, limits::kFileBytes, file.string(), "bytes with the files before it");
  }
  return parse_panel(std::move(texts), options);
}

State read_state(const std::filesystem::path& file, const std::vector<std::string>& agents,
                 const TableOptions& options) {
  PanelData data = io::read_tables({read_text(file, {.encoding = options.encoding})}, options);
  const std::string& name = data.summary.files[0];
  io::drop_empty_ends(data.panel);
  if (data.panel.trajectories.empty()) io::refuse("{}: holds no opinions", name);
  const State& last = data.panel.trajectories.back().states.back();
  if (data.summary.layout == "wide and without a header") {
    if (last.size() == agents.size() && io::are_numbered(agents)) return last;
    io::refuse("{}: has no header; put the names of the agents above their opinions", name);
  }

  io::Names known;
  for (const std::string& agent : agents) known.add(agent);
  State state(agents.size(), kMissing);
  for (int i = 0; i < data.panel.size(); ++i) {
    const std::string& agent = data.panel.agents[i];
    if (known.find(agent) >= 0) {
      state[known.find(agent)] = last[i];
    } else if (!is_missing(last[i])) {
      io::refuse("{}: '{}' is no agent of the model; {}", name, printable(agent),
                 printable(suggest(agent, agents), 400));
    }
  }
  return state;
}

}  // namespace opinfer
