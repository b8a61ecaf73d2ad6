#include "answers.hpp"

#include <cmath>
#include <set>

#include "levels.hpp"
#include "text/names.hpp"
#include "text/numbers.hpp"
#include "wording.hpp"

namespace opinfer::io {
namespace {

constexpr int kMostWords = 30;  // Beyond this, words are free text and no answers.

// Calls `visit` for each cell of an opinion, as long as it returns true.
template <typename Visit>
bool all_answers(const std::vector<Source>& sources, const Visit& visit) {
  for (const Source& source : sources) {
    for (const int row : source.sheet.rows()) {
      for (const int column : source.layout.values) {
        if (!visit(source, row, column)) return false;
      }
    }
  }
  return true;
}

// The number in "7 - very sure", "(7) very sure" or "very sure (7)".
std::optional<double> number_within(std::string_view word) {
  if (word.ends_with(')') && word.rfind('(') != std::string_view::npos) {
    const std::string_view inner = word.substr(word.rfind('(') + 1);
    if (const auto number = read_number(inner.substr(0, inner.size() - 1))) return number;
  }
  if (word.starts_with('(')) word.remove_prefix(1);
  const std::size_t end = word.find_first_of(" :=)");
  const std::size_t next = word.find_first_not_of(' ', end);
  const bool set_off = next != std::string_view::npos &&
                       (std::string_view("-:=)(").find(word[next]) != std::string_view::npos ||
                        word[end - 1] == '.');
  return end > 0 && set_off ? read_number(word.substr(0, end)) : std::nullopt;
}

std::optional<AnswerScale> numbered_scale(const std::vector<std::string>& words) {
  std::map<double, std::string> by_number;
  for (const std::string& word : words) {
    const std::optional<double> number = number_within(word);
    if (!number || !by_number.emplace(*number, word).second) return std::nullopt;
  }
  AnswerScale scale;
  for (const auto& [number, word] : by_number) {
    scale.levels.push_back(number);
    scale.labels.push_back(word);
  }
  return scale;
}

AnswerScale scale_of_words(std::vector<std::string> words, const std::string& file, bool unordered,
                           std::vector<Warning>& warnings) {
  std::ranges::sort(words, natural_less);
  for (const std::string& word : words) {
    if (!is_no_answer(word) && fold(word) != "none") continue;
    refuse(
        "{}: '{}' is among the answers {}; if it stands for no answer give --missing={}, and "
        "otherwise list all answers in their order with --levels",
        file, printable(word), list_names(words), shell_word(printable(word)));
  }
  std::optional<AnswerScale> scale = numbered_scale(words);
  if (!scale) scale = worded_scale(words);
  if (scale && !unordered) {
    warnings.push_back(
        {"assumed_levels",
         fmt::format("{}: the answers are taken as the scale {}, from {} to {}; --levels gives "
                     "another.",
                     file, list_names(scale->labels), scale->levels.front(),
                     scale->levels.back())});
    return *scale;
  }
  if (!unordered && words.size() > 2 && std::ranges::count_if(words, is_graded) > 1) {
    refuse(
        "{}: the answers {} seem to have an order; list them from low to high with --levels, or "
        "give --unordered",
        file, list_names(words));
  }
  if (!unordered && words.size() > 2) {
    warnings.push_back(
        {"assumed_levels", fmt::format("{}: the answers {} are taken to have no order; if they "
                                       "have one, list them from low to high with --levels.",
                                       file, list_names(words))});
  }
  AnswerScale states{.labels = std::move(words), .ordered = false};
  for (int code = 1; code <= states.labels.size(); ++code) states.levels.push_back(code);
  return states;
}

}  // namespace

Answers::Answers(const std::vector<Source>& sources, const TableOptions& options,
                 std::vector<Warning>& warnings)
    : scale_(parse_levels(options.levels)) {
  for (const std::string& item : options.missing) {
    missing_marks_.push_back(item);
    for (const std::string& mark : split(item, ',')) {
      missing_marks_.push_back(mark);
      if (const auto number = read_number(mark)) missing_numbers_.push_back(*number);
    }
  }
  const std::string& file = sources[0].sheet.file();
  if (scale_.levels.empty()) scale_ = labelled_scale(sources);
  if (scale_.levels.empty()) {
    if (std::vector<std::string> words = words_in(sources); !words.empty()) {
      scale_ = scale_of_words(std::move(words), file, options.unordered, warnings);
    }
  }
  if (options.unordered && scale_.levels.empty()) {
    refuse("{}: --unordered needs the possible answers; list them with --levels", file);
  }
  scale_.ordered = scale_.ordered && !options.unordered;
  const bool is_scaled = options.scale == Scaling::kRobust || options.scale == Scaling::kLog ||
                         options.scale == Scaling::kLogit;
  if (!scale_.ordered && is_scaled) {
    refuse("{}: answers without an order cannot be scaled; leave out --scale", file);
  }
  for (std::size_t k = 0; k < scale_.labels.size(); ++k) {
    levels_[scale_.labels[k]] = scale_.levels[k];
    const std::string folded = fold(scale_.labels[k]);
    if (!folded.empty()) levels_.emplace(folded, scale_.levels[k]);
  }
}

// Labels state a scale where every answer has one. Those of codes such as 99, which nobody gave and
// which lie apart, are no levels.
AnswerScale Answers::labelled_scale(const std::vector<Source>& sources) const {
  const std::map<double, std::string>& labels =
      sources[0].sheet.labels(sources[0].layout.values[0]);
  if (labels.empty()) return {};
  const auto is_level = [&](double code) {
    const auto label = labels.find(code);
    return label != labels.end() && !is_no_answer(label->second) &&
           std::ranges::count(missing_numbers_, code) == 0 &&
           std::ranges::count(missing_marks_, label->second) == 0;
  };
  std::set<double> given;
  const bool labelled = all_answers(sources, [&](const Source& source, int row, int column) {
    if (is_blank(source, row, column)) return true;
    const std::optional<double> code = read_number(source.sheet.cell(row, column), source.decimal);
    if (!code || !is_level(*code)) return false;
    given.insert(*code);
    return true;
  });
  if (!labelled || given.empty()) return {};
  Range span{*given.begin(), *given.rbegin()};
  for (int k = 0; k < labels.size() && is_level(span.low - 1); ++k) --span.low;
  for (int k = 0; k < labels.size() && is_level(span.high + 1); ++k) ++span.high;
  AnswerScale scale;
  for (const auto& [code, label] : labels) {
    if (!span.contains(code) || !is_level(code)) continue;
    scale.levels.push_back(code);
    scale.labels.push_back(label);
  }
  return scale;
}

// None where any answer is a number.
std::vector<std::string> Answers::words_in(const std::vector<Source>& sources) const {
  Names folded;
  std::vector<std::string> words;
  const bool only_words = all_answers(sources, [&](const Source& source, int row, int column) {
    const std::string_view cell = source.sheet.cell(row, column);
    // "None" may well be an answer among words.
    const bool doubtful = fold(cell) == "none" && std::ranges::count(missing_marks_, cell) == 0;
    if (!doubtful && is_blank(source, row, column)) return true;
    if (read_number(cell) || is_infinity(cell)) return false;
    const int index = folded.add(fold(cell));
    if (index == words.size()) words.emplace_back(cell);
    // The same spelling stands for a word whatever the order of the rows.
    if (cell < words[index]) words[index] = cell;
    return words.size() <= kMostWords;
  });
  return only_words && words.size() > 1 ? words : std::vector<std::string>();
}

const double* Answers::level_of(std::string_view word) const {
  if (levels_.empty()) return nullptr;
  auto found = levels_.find(std::string(word));
  if (found == levels_.end() && !read_number(word)) found = levels_.find(fold(word));
  return found == levels_.end() ? nullptr : &found->second;
}

bool Answers::is_blank(const Source& source, int row, int column) const {
  const std::string_view cell = source.sheet.cell(row, column);
  if (const std::optional<double> number = read_number(cell, source.decimal)) {
    return std::ranges::count(missing_numbers_, *number) > 0 ||
           (!missing_marks_.empty() &&
            std::ranges::count(missing_marks_, source.sheet.word(row, column)) > 0);
  }
  return std::ranges::count(missing_marks_, cell) > 0 ||
         (is_missing_mark(cell) && level_of(cell) == nullptr);
}

double Answers::opinion(const Source& source, int row, int column) const {
  const std::string_view cell = source.sheet.cell(row, column);
  const std::optional<double> number = read_number(cell, source.decimal);
  if ((!number || !missing_marks_.empty()) && is_blank(source, row, column)) return kMissing;
  // A labelled code follows its word, so that --levels can put labels in another order.
  const bool labelled = !source.sheet.labels(column).empty();
  if (const double* level =
          number && !labelled ? nullptr : level_of(source.sheet.word(row, column))) {
    return *level;
  }
  if (number && std::abs(*number) <= limits::kMagnitude &&
      (scale_.levels.empty() || std::ranges::binary_search(scale_.levels, *number))) {
    return *number;
  }
  if (const double* level = level_of(cell)) return *level;
  refuse_cell(source, row, column);
}

void Answers::refuse_cell(const Source& source, int row, int column) const {
  const std::string_view cell = source.sheet.cell(row, column);
  const std::string place = source.place(row, column);
  const std::string shown = printable(cell);
  if (!scale_.levels.empty()) {
    refuse(
        "{}: '{}' is none of the levels {}; if it is an answer, add it to --levels, and if it "
        "stands for no answer, give --missing={}",
        place, shown, list_names(scale_.labels.empty() ? level_items(scale_) : scale_.labels),
        shell_word(shown));
  }
  if (read_number(cell, source.decimal) || is_infinity(cell)) {
    refuse(
        "{}: '{}' is infinite or beyond the limit of {:g}, and no opinion; mend it, or take it for "
        "missing with --missing={}",
        place, shown, limits::kMagnitude, shell_word(shown));
  }
  if (read_number(cell)) {
    refuse(
        "{}: '{}' has another decimal mark than the rest of the table; use one throughout, and "
        "name it with --decimal",
        place, shown);
  }
  if (is_graded(cell) || number_within(cell)) {
    refuse(
        "{}: '{}' is not a number, but looks like an answer; list all answers from low to high "
        "with --levels, as in --levels 'never,2,3,4,always'",
        place, shown);
  }
  refuse(
      "{}: '{}' is not a number; mend it, or list all answers with --levels; only if it stands for "
      "no answer, give --missing={}; if the line is part of the header, put a # before it",
      place, shown, shell_word(shown));
}

}  // namespace opinfer::io
