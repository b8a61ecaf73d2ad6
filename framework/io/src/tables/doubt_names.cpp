// Doubts that the names of the columns raise.
#include <map>

#include "columns.hpp"
#include "doubts.hpp"
#include "moments.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {
namespace {

// Columns that differ only in a number, such as trust_w1 and trust_w2.
struct Family {
  enum class Sign : std::int8_t { kNone, kAnswers, kRounds };

  std::vector<int> columns;
  Sign sign = Sign::kNone;  // What their common name suggests.
};

Family::Sign sign_of(const Moment& moment) {
  constexpr Range kYears = {1800, 2200};
  if (moment.kind == Moment::Kind::kDate) return Family::Sign::kRounds;
  if (moment.kind == Moment::Kind::kNumber) return Family::Sign::kNone;
  std::string_view stem = moment.prefix;
  stem = stem.substr(0, stem.find_last_not_of(" _-.") + 1);
  const std::size_t joint = stem.find_last_of(" _-.");
  const std::string last = fold(stem.substr(joint + 1));
  if (is_time_word(last) || (joint != std::string_view::npos && is_one_of(last, {"w", "r"}))) {
    return Family::Sign::kRounds;
  }
  const bool answers = is_opinion_word(last) || is_one_of(last, {"guess", "estimate", "belief"}) ||
                       kYears.contains(moment.value);
  return answers ? Family::Sign::kAnswers : Family::Sign::kNone;
}

// Those most like rounds come first.
std::vector<Family> families_among(const Sheet& sheet, const std::vector<int>& columns) {
  std::map<std::string, Family> by_axis;
  for (const int c : columns) {
    const Moment moment = read_moment(sheet.name(c));
    const bool phase = is_one_of(fold(sheet.name(c)), {"pre", "mid", "post", "before", "during",
                                                       "after", "baseline", "followup"});
    if (!phase && axis_of(moment).empty()) continue;
    Family& family = by_axis[axis_of(moment)];
    family.columns.push_back(c);
    family.sign = phase ? Family::Sign::kRounds : sign_of(moment);
  }
  std::vector<Family> families;
  for (auto& [axis, family] : by_axis) {
    if (family.columns.size() < 2) continue;
    std::ranges::stable_sort(family.columns, {},
                             [&](int c) { return read_moment(sheet.name(c)).value; });
    families.push_back(std::move(family));
  }
  std::ranges::stable_sort(families, std::greater(), [](const Family& family) {
    return std::pair(family.sign != Family::Sign::kNone, family.columns.size());
  });
  return families;
}

std::vector<std::string> handles_of(const Sheet& sheet, const std::vector<int>& columns) {
  std::vector<std::string> handles;
  handles.reserve(columns.size());
  for (const int c : columns) handles.push_back(sheet.handle(c));
  return handles;
}

bool describes_people(const Sheet& sheet, int column) {
  return is_one_of(fold(sheet.name(column)),
                   {"age",       "sex",   "gender",    "female",    "male",     "born",
                    "birthyear", "yob",   "income",    "education", "educ",     "region",
                    "party",     "group", "condition", "treatment", "progress", "duration",
                    "run",       "seed",  "trial",     "replicate"}) &&
         !holds_fractions(sheet, column);
}

bool sums_up_the_row(const Sheet& sheet, int column) {
  return is_one_of(fold(sheet.name(column)),
                   {"mean", "average", "avg", "median", "total", "sum", "sd", "std", "variance"});
}

// Whole numbers that differ in every row, and are all far above every opinion of the family.
bool dwarfs(const Sheet& sheet, int column, const Family& family) {
  if (holds_fractions(sheet, column) || counts_rows(sheet, column, true)) return false;
  double least = kUnlimited;
  double most = 0;
  for (const int row : sheet.rows()) {
    least = std::min(least, read_number(sheet.cell(row, column)).value_or(0));
    for (const int c : family.columns) {
      most = std::max(most, std::abs(read_number(sheet.cell(row, c)).value_or(0)));
    }
  }
  return least > 2 * most && !has_repeats(sheet, {column});
}

class AgentDoubts {
 public:
  AgentDoubts(const Sheet& sheet, const Layout& layout, const std::vector<int>& spare)
      : sheet_(sheet), layout_(layout), timed_(layout.time != kNoColumn) {
    for (const int c : spare) {
      const bool identifies = names_an_identifier(sheet, c);
      if (is_index(sheet, c) && (timed_ || !identifies)) continue;
      if (identifies && has_repeats(sheet, layout.key_with(c)) &&
          tells_rows_apart(sheet, c, layout.key_with(kNoColumn))) {
        keys_.push_back(c);
      }
      if (identifies && identifier_ == kNoColumn && !has_repeats(sheet, layout.key_with(c))) {
        identifier_ = c;
      } else if (holds_text(sheet, c)) {
        if (names_ == kNoColumn && !holds_plain_times(sheet, c) &&
            !has_repeats(sheet, layout.key_with(c))) {
          names_ = c;
        }
      } else {
        const bool odd = identifies || describes_people(sheet, c) || sums_up_the_row(sheet, c);
        (odd ? odd_ : numeric_).push_back(c);
      }
    }
    families_ = families_among(sheet, numeric_);
    if (identifier_ == kNoColumn && !timed_ && !families_.empty() &&
        std::ranges::count(families_[0].columns, numeric_[0]) == 0 &&
        dwarfs(sheet, numeric_[0], families_[0])) {
      identifier_ = numeric_[0];
      numeric_.erase(numeric_.begin());
    }
  }

  void raise() const {
    if (!timed_ && !families_.empty() && !keys_.empty()) refuse_rows_with_keys();
    if (identifier_ != kNoColumn || (!timed_ && (look_like_rounds() || names_with_others()))) {
      refuse_rows_of_people();
    }
    if (odd_.empty()) return;
    const TableOptions likely{.ignore = handles_of(sheet_, odd_)};
    const std::string message = fmt::format(
        "{}: {} does not look like an agent's opinions; if the other columns are agents, give {}; "
        "if rows are people, name the parts with --agent and --opinion, and --time in a long "
        "table; {}",
        sheet_.file(), sheet_.title(odd_[0]), table_flags(likely), way_past());
    if (timed_ && !has_repeats(sheet_, layout_.key_with(layout_.time))) {
      throw LayoutDoubt(message, likely);
    }
    throw InputError(message);
  }

 private:
  bool look_like_rounds() const {
    if (families_.empty()) return false;
    const bool counted_down =
        counts_rows(sheet_, numeric_[0], true) || holds_plain_times(sheet_, 0);
    return families_[0].sign == Family::Sign::kRounds ||
           (families_[0].sign == Family::Sign::kAnswers && !counted_down);
  }

  // --transpose would take the other columns for times as well.
  bool names_with_others() const {
    return names_ != kNoColumn && !families_.empty() && !only_one_family();
  }

  bool only_one_family() const {
    return odd_.empty() && families_.size() == 1 && families_[0].columns.size() == numeric_.size();
  }

  std::string way_past() const {
    return fmt::format("if every other column is an agent after all, give --time {}",
                       timed_ ? shell_word(sheet_.handle(layout_.time))
                              : "with the column of times, or --time none");
  }

  // "--opinion a1,a2 or --opinion b1,b2"
  std::string rounds_flags() const {
    constexpr std::size_t kMostOffered = 3;
    std::vector<std::string> flags;
    for (std::size_t k = 0; k < std::min(families_.size(), kMostOffered); ++k) {
      flags.push_back(table_flags({.opinion = handles_of(sheet_, families_[k].columns)}));
    }
    return fmt::format("{}", fmt::join(flags, " or "));
  }

  [[noreturn]] void refuse_rows_with_keys() const {
    refuse(
        "{}: the rows seem to be people in several discussions or groups; name the columns that "
        "tell them apart, such as {}, with --agent, --trajectory and --group, and the successive "
        "rounds with {}; {}",
        sheet_.file(), list_names(handles_of(sheet_, keys_)), rounds_flags(), way_past());
  }

  [[noreturn]] void refuse_rows_of_people() const {
    const int agent = identifier_ != kNoColumn ? identifier_ : names_;
    TableOptions likely{.agent = agent == kNoColumn ? "none" : sheet_.handle(agent)};
    const std::string sign =
        identifier_ != kNoColumn
            ? fmt::format("{} looks like an identifier", sheet_.title(identifier_))
            : fmt::format("the columns {} look like rounds",
                          list_names(handles_of(sheet_, families_[0].columns)));
    if (families_.empty() && numeric_.size() != 1) {
      refuse(
          "{}: {}, and not like an agent; if each row is a person, give {} and list the successive "
          "rounds with --opinion; if it only numbers the times, leave it out with --ignore; {}",
          sheet_.file(), sign, table_flags(likely), way_past());
    }
    if (families_.size() > 1) {
      refuse("{}: {}; if each row is a person, give {} and the rounds of one question: {}; {}",
             sheet_.file(), sign, table_flags(likely), rounds_flags(), way_past());
    }
    likely.transpose = only_one_family() && !timed_ && sheet_.width() <= numeric_.size() + 1;
    if (!likely.transpose) {
      likely.opinion = handles_of(sheet_, families_.empty() ? numeric_ : families_[0].columns);
    }
    throw LayoutDoubt(
        fmt::format("{}: {}, and not like {}; if each row is a person{}, give {}; {}",
                    sheet_.file(), sign, identifier_ != kNoColumn ? "an agent" : "agents",
                    families_.empty() ? "" : " and the numbered columns are successive rounds",
                    table_flags(likely), way_past()),
        likely);
  }

  const Sheet& sheet_;
  const Layout& layout_;
  bool timed_;
  int identifier_ = kNoColumn;
  int names_ = kNoColumn;
  std::vector<int> keys_;  // Identifiers that come in several rows.
  std::vector<int> odd_;
  std::vector<int> numeric_;
  std::vector<Family> families_;
};

}  // namespace

void doubt_agents(const Sheet& sheet, const Layout& layout, const std::vector<int>& spare) {
  if (sheet.has_header()) AgentDoubts(sheet, layout, spare).raise();
}

void doubt_times(const Sheet& sheet, const Layout& layout) {
  const std::vector<Family> families = families_among(sheet, layout.values);
  if (families.empty() || families[0].columns.size() == layout.values.size()) return;
  const TableOptions likely{.opinion = handles_of(sheet, families[0].columns)};
  throw LayoutDoubt(
      fmt::format("{}: only some of the columns of numbers are named like {}; if just those are "
                  "the rounds, give {}, and otherwise list all in their order with --opinion",
                  sheet.file(), sheet.title(families[0].columns[0]), table_flags(likely)),
      likely);
}

}  // namespace opinfer::io
