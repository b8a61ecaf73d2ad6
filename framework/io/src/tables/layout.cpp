#include "layout.hpp"

#include <array>

#include "columns.hpp"
#include "doubts.hpp"
#include "moments.hpp"
#include "side_columns.hpp"
#include "simulators.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {
namespace {

// Gives each column its part: first those that the options name, then the obvious ones.
class LayoutSearch {
 public:
  LayoutSearch(const Sheet& sheet, const TableOptions& options, const std::vector<int>& filtered,
               std::vector<Warning>& warnings)
      : sheet_(sheet),
        options_(options),
        filtered_(filtered),
        warnings_(warnings),
        taken_(sheet.width()) {}

  Layout find() {
    take_named_columns();
    if (layout_.trajectory.empty()) take_trajectory();
    if (options_.transpose || layout_.values.size() > 1) {
      take_agents_as_rows();
    } else {
      if (layout_.time == kNoColumn && options_.time != "none") take_named_time();
      if (is_long()) {
        take_long();
      } else if (layout_.agent != kNoColumn ||
                 (options_.agent == "none" && layout_.time == kNoColumn)) {
        take_agents_as_rows();
      } else {
        take_wide();
      }
    }
    if (layout_.kind == Layout::Kind::kWide && !layout_.traits.empty()) {
      refuse(
          "{}: --trait needs a row for each agent, but here each column is one; name the parts of "
          "a long table with --time, --agent and --opinion",
          sheet_.file());
    }
    return layout_;
  }

 private:
  int take(int column) {
    if (column == kNoColumn) return column;
    if (taken_[column])
      refuse("{}: {} is named by two options; give it one part", sheet_.file(),
             sheet_.title(column));
    taken_[column] = true;
    return column;
  }

  template <typename Test>
  int first_free(const Test& test) const {
    for (int c = 0; c < sheet_.width(); ++c) {
      if (!taken_[c] && test(c)) return c;
    }
    return kNoColumn;
  }

  int first_named(bool (*is_word)(std::string_view)) const {
    return first_free([&](int c) { return is_word(sheet_.name(c)); });
  }

  bool is_spare(int c) const { return !taken_[c] && std::ranges::count(filtered_, c) == 0; }

  std::vector<int> spare_columns() const {
    std::vector<int> spare;
    for (int c = 0; c < sheet_.width(); ++c) {
      if (is_spare(c)) spare.push_back(c);
    }
    return spare;
  }

  // Words that are no answers.
  bool holds_names(int c) const {
    if (!worded_) worded_ = columns_of_words(sheet_, spare_columns(), options_);
    return !std::ranges::binary_search(*worded_, c) && holds_text(sheet_, c);
  }

  void take_named_columns() {
    if (!options_.time.empty() && options_.time != "none" && !options_.transpose) {
      layout_.time = take(sheet_.column(options_.time, "--time"));
    }
    if (!options_.agent.empty() && options_.agent != "none") {
      layout_.agent = take(sheet_.column(options_.agent, "--agent"));
    }
    layout_.values = sheet_.columns(options_.opinion, "--opinion");
    layout_.trajectory = sheet_.columns(options_.trajectory, "--trajectory");
    for (const std::vector<int>& list :
         {layout_.values, layout_.trajectory, sheet_.columns(options_.ignore, "--ignore")}) {
      for (const int column : list) take(column);
    }
    for (const int column : find_side_columns(sheet_, options_, layout_)) taken_[column] = true;
    if (layout_.values.size() > 1 && layout_.time != kNoColumn) {
      refuse(
          "{}: several --opinion columns are successive rounds, so --time has no part; leave it "
          "out, or name one column",
          sheet_.file());
    }
  }

  // After the time, a column of that name is more likely an agent.
  void take_trajectory() {
    const int column = first_free([&](int c) {
      return fold(sheet_.name(c)) == "trajectory" || sheet_.name(c) == kNetLogoRun;
    });
    if (column == kNoColumn) return;
    const bool before_time = column < first_named(is_time_word) || column < layout_.time;
    if (before_time || !holds_fractions(sheet_, column)) layout_.trajectory = {take(column)};
  }

  // Among agents a to z, "t" is no time.
  void take_named_time() {
    int column = first_free(
        [&](int c) { return fold(sheet_.name(c)) == "time" || sheet_.name(c) == kNetLogoStep; });
    const int first = first_free([&](int c) { return !is_index(sheet_, c); });
    if (column == kNoColumn) {
      column = first_free([&](int c) {
        if (!is_time_word(sheet_.name(c))) return false;
        if (c == first) return true;
        const bool beside_agent =
            layout_.agent != kNoColumn || first_named(is_agent_word) != kNoColumn;
        return beside_agent || holds_plain_times(sheet_, c) || counts_rows(sheet_, c, true);
      });
    }
    layout_.time = take(column);
  }

  bool is_long() const {
    if (options_.agent == "none") return layout_.values.size() == 1;
    if (layout_.values.size() == 1) return true;
    if (layout_.agent != kNoColumn && layout_.time != kNoColumn) return true;
    if (layout_.agent == kNoColumn && first_named(is_agent_word) == kNoColumn) return false;
    return first_named(is_opinion_word) != kNoColumn;
  }

  // The free columns that hold numbers, or words that are answers.
  std::vector<int> take_values(bool warn_of_text) {
    std::vector<int> values;
    std::vector<std::string> left_out;
    for (int c = 0; c < sheet_.width(); ++c) {
      if (!is_spare(c) || (is_index(sheet_, c) && !holds_fractions(sheet_, c))) continue;
      if (holds_names(c) || (sheet_.has_header() && sheet_.name(c).empty())) {
        left_out.push_back(sheet_.name(c).empty() ? std::to_string(c + 1)
                                                  : std::string(sheet_.name(c)));
      } else {
        values.push_back(c);
      }
    }
    if (values.empty()) {
      refuse(
          "{}: no column holds numbers that could be opinions; check --delimiter and --header, or "
          "name the column with --opinion",
          sheet_.file());
    }
    if (warn_of_text && !left_out.empty()) {
      warnings_.push_back(
          {"ignored_columns",
           fmt::format("{}: left out columns without numbers or without a name: {}.", sheet_.file(),
                       list_names(left_out))});
    }
    return values;
  }

  std::string names_of(const std::vector<int>& columns) const {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const int c : columns) {
      names.push_back(sheet_.has_header() ? std::string(sheet_.name(c)) : std::to_string(c + 1));
    }
    return list_names(names);
  }

  void take_long() {
    layout_.kind = Layout::Kind::kLong;
    if (options_.agent.empty()) layout_.agent = take(first_named(is_agent_word));
    if (layout_.agent == kNoColumn) {
      refuse("{}: with one --opinion column, name the column that tells whose it is with --agent",
             sheet_.file());
    }
    if (layout_.values.empty()) {
      const int named = first_named(is_opinion_word);
      layout_.values = named == kNoColumn ? take_values(false) : std::vector{take(named)};
    }
    if (layout_.values.size() > 1) {
      refuse("{}: any of {} could hold the opinions; name one with --opinion", sheet_.file(),
             names_of(layout_.values));
    }
    if (layout_.time == kNoColumn && options_.time != "none" &&
        has_repeats(sheet_, layout_.key_with(layout_.agent))) {
      refuse(
          "{}: agents have several rows, and no column is plainly the time; name it with --time, "
          "or give --time none where each agent's rows follow each other",
          sheet_.file());
    }
  }

  void take_agents_as_rows() {
    layout_.kind = layout_.values.empty() ? Layout::Kind::kTransposed : Layout::Kind::kRounds;
    if (options_.agent.empty()) take_unnamed_agent();
    if (layout_.values.empty()) layout_.values = take_values(true);
    if (layout_.kind == Layout::Kind::kTransposed && options_.time_order.empty()) {
      doubt_times(sheet_, layout_);
    }
    if (layout_.agent == kNoColumn && !layout_.trajectory.empty()) {
      warnings_.push_back(
          {"assumed_agent",
           fmt::format("{}: no column names the agents, so the first row of every trajectory is "
                       "a0, the second a1, and so on. If each has people of its own, give --group "
                       "in the place of --trajectory.",
                       sheet_.file())});
    }
  }

  void take_unnamed_agent() {
    layout_.agent = take(first_named(is_agent_word));
    if (layout_.agent != kNoColumn) return;
    int column = first_free([&](int c) {
      return is_spare(c) && names_an_identifier(sheet_, c) &&
             tells_rows_apart(sheet_, c, layout_.key_with(kNoColumn));
    });
    if (column == kNoColumn) {
      column = first_free([&](int c) {
        return is_spare(c) && holds_names(c) &&
               tells_rows_apart(sheet_, c, layout_.key_with(kNoColumn));
      });
    }
    if (column == kNoColumn && is_spare(0) && heads_the_rows()) column = 0;
    layout_.agent = take(column);
    if (column > 0 || (column == 0 && !sheet_.has_header() && !holds_names(0))) {
      warnings_.push_back(
          {"assumed_agent", fmt::format("{}: {} is taken for the agents; --agent names another "
                                        "column, and --agent none numbers the rows.",
                                        sheet_.file(), sheet_.title(column))});
    }
  }

  // Whether the first column, though it holds numbers, names the rows.
  bool heads_the_rows() const {
    const auto is_word = [&](int c) {
      return read_moment(sheet_.name(c)).kind == Moment::Kind::kWord;
    };
    if (holds_names(0)) return false;
    if (sheet_.has_header() &&
        (sheet_.name(0).empty() || (is_word(0) && !is_word(sheet_.width() - 1)))) {
      return tells_rows_apart(sheet_, 0, layout_.key_with(kNoColumn));
    }
    constexpr std::size_t kBeyondChance = 5;
    return counts_rows(sheet_, 0) &&
           (sheet_.rows().size() >= kBeyondChance || holds_fractions(sheet_, sheet_.width() - 1));
  }

  void take_wide() {
    for (const int column : simulation_parameters(sheet_)) taken_[column] = true;
    if (options_.duplicates.empty() && options_.time != "none") {
      doubt_long(sheet_, layout_, spare_columns());
    }
    if (options_.time.empty()) {
      doubt_agents(sheet_, layout_, spare_columns());
      refuse_if_transposed();
      if (layout_.time == kNoColumn) refuse_if_keys_are_left();
      if (layout_.time == kNoColumn) take_unnamed_time();
    }
    if (layout_.time != kNoColumn && options_.duplicates.empty()) refuse_if_long();
    layout_.values = take_values(true);
    if (layout_.time == kNoColumn && options_.time.empty()) doubt_orientation(sheet_, layout_);
  }

  void refuse_if_transposed() const {
    int first =
        first_free([&](int c) { return is_spare(c) && (!is_index(sheet_, c) || holds_names(c)); });
    if (layout_.time != kNoColumn) first = layout_.time;
    const std::string_view last = sheet_.name(sheet_.width() - 1);
    // Ids from 1 on look like row numbers.
    const bool ids_down = layout_.time == kNoColumn && is_spare(0) &&
                          is_agent_word(sheet_.name(0)) &&
                          (is_plainly_a_time(last) || read_number(last));
    if (ids_down) first = 0;
    if (first == kNoColumn || (!ids_down && holds_plain_times(sheet_, first))) return;
    const bool times_across = first + 1 < sheet_.width() && is_plainly_a_time(last);
    const bool names_down = holds_names(first);
    const bool transposed = layout_.time == kNoColumn
                                ? names_down || times_across || is_agent_word(sheet_.name(first))
                                : names_down && (times_across || read_number(last));
    if (!transposed) return;
    if (has_repeats(sheet_, layout_.key_with(first)) && layout_.trajectory.empty()) {
      refuse(
          "{}: {} repeats its values, and no column is plainly the time; name the parts with "
          "--time, --agent, --opinion and --trajectory",
          sheet_.file(), sheet_.title(first));
    }
    throw LayoutDoubt(fmt::format("{}: the table looks transposed, with an agent in each row; if "
                                  "so give --transpose, and "
                                  "if rows are times give --time with their column, or --time none",
                                  sheet_.file()),
                      {.transpose = true});
  }

  // A column such as "subject_id" or "session" would otherwise pass for an agent.
  void refuse_if_keys_are_left() const {
    const int key = first_free([&](int c) {
      const std::string_view name = sheet_.name(c);
      const bool is_key_word = name.size() > 1 && (is_agent_word(name) || is_time_word(name));
      return is_spare(c) && is_key_word && !is_index(sheet_, c) && !holds_fractions(sheet_, c);
    });
    if (key == kNoColumn) return;
    refuse(
        "{}: {} does not look like an agent's opinions; name the parts with --time, --agent and "
        "--opinion, or give --time none if every column is an agent",
        sheet_.file(), sheet_.title(key));
  }

  void take_unnamed_time() {
    layout_.time = take(first_free([&](int c) { return holds_plain_times(sheet_, c); }));
    if (layout_.time != kNoColumn) return;
    // A column such as "turn" comes before the row numbers of a data frame.
    int column = first_free([&](int c) { return is_spare(c) && !is_index(sheet_, c); });
    if (column != kNoColumn && counts_rows(sheet_, column, true)) {
      warnings_.push_back(
          {"assumed_time",
           fmt::format("{}: {} counts up or down, and is taken for the time; if it is an "
                       "agent, give --time none.",
                       sheet_.file(), sheet_.title(column))});
    } else {
      column = first_free([&](int c) { return c == 0 && is_index(sheet_, c); });
      // Row numbers that run on through several trajectories, or skip filtered rows, are no times.
      if (!layout_.key_with(kNoColumn).empty() || !filtered_.empty()) column = kNoColumn;
      if (column != kNoColumn && is_agent_word(sheet_.name(column))) {
        warnings_.push_back(
            {"assumed_time",
             fmt::format("{}: {} is taken for the time; if each row is an agent, give --transpose.",
                         sheet_.file(), sheet_.title(column))});
      }
    }
    layout_.time = take(column);
  }

  void refuse_if_long() const {
    if (!layout_.trajectory.empty() || !has_repeats(sheet_, layout_.key_with(layout_.time))) return;
    const int names = first_free(
        [&](int c) { return is_spare(c) && (is_agent_word(sheet_.name(c)) || holds_names(c)); });
    if (names == kNoColumn) return;
    refuse(
        "{}: times repeat in {}; if {} tells whose opinion a row holds, give --agent and "
        "--opinion, and if it tells discussions apart, give --trajectory",
        sheet_.file(), sheet_.title(layout_.time), sheet_.title(names));
  }

  const Sheet& sheet_;
  const TableOptions& options_;
  const std::vector<int>& filtered_;
  std::vector<Warning>& warnings_;
  std::vector<bool> taken_;
  Layout layout_;
  mutable std::optional<std::vector<int>> worded_;
};

}  // namespace

std::vector<int> Layout::key_with(int column) const {
  std::vector<int> key = trajectory;
  for (const int part : {group, topic, column}) {
    if (part != kNoColumn) key.push_back(part);
  }
  return key;
}

std::string_view Layout::name() const {
  constexpr std::array<std::string_view, 4> kNames = {"wide", "long", "rounds as columns",
                                                      "agents as rows"};
  return kNames[static_cast<int>(kind)];
}

Layout find_layout(const Sheet& sheet, const TableOptions& options,
                   const std::vector<int>& filtered, std::vector<Warning>& warnings) {
  return LayoutSearch(sheet, options, filtered, warnings).find();
}

}  // namespace opinfer::io
