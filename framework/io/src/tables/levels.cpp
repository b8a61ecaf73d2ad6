#include "levels.hpp"

#include <map>

#include "opinfer/io/csv.hpp"
#include "opinfer/io/text.hpp"
#include "text/names.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

class LevelList {
 public:
  void add(std::string_view item) {
    if (item.empty()) refuse("--levels has an empty item; take out the extra comma");
    if (const std::optional<double> number = parse_number(item)) return put(*number, item);
    if (add_range(item)) return;
    has_words_ = true;
    const std::size_t equals = item.rfind('=');
    if (equals != std::string_view::npos && equals > 0) {
      if (const std::optional<double> code = parse_number(trim(item.substr(equals + 1)))) {
        return put(*code, trim(item.substr(0, equals)));
      }
    }
    put(last_ + 1, item);
  }

  AnswerScale scale() const {
    if (words_.size() < 2) {
      refuse("--levels must list all the answers, as in 1..7 or low,middle,high, and has only one");
    }
    AnswerScale scale;
    for (const auto& [level, word] : words_) {
      scale.levels.push_back(level);
      if (has_words_) scale.labels.push_back(word);
    }
    return scale;
  }

 private:
  bool add_range(std::string_view item) {
    const std::size_t dots = item.find("..");
    if (dots == std::string_view::npos) return false;
    const std::optional<double> low = parse_number(trim(item.substr(0, dots)));
    const std::optional<double> high = parse_number(trim(item.substr(dots + 2)));
    if (!low || !high) return false;
    if (*high - *low < 1 || *high - *low != std::floor(*high - *low)) {
      refuse("--levels has '{}', but a range rises in steps of 1; list other levels one by one",
             printable(item));
    }
    for (int step = 0; step <= *high - *low; ++step) put(*low + step, number_text(*low + step));
    return true;
  }

  void put(double level, std::string_view word) {
    if (seen_.add(word) != words_.size() || !words_.emplace(level, word).second) {
      refuse("--levels gives '{}', or its number {}, twice; keep one", printable(word), level);
    }
    limits::check(seen_.size(), limits::kLevels, "--levels", "levels",
                  "leave it out for answers that can be any number");
    last_ = level;
  }

  std::map<double, std::string> words_;
  Names seen_;
  double last_ = 0;
  bool has_words_ = false;
};

}  // namespace

AnswerScale parse_levels(const std::vector<std::string>& items) {
  if (items.empty()) return {};
  LevelList list;
  // In a list, an answer may hold a comma.
  for (const std::string& item : items.size() == 1 ? split(items[0], ',') : items) {
    list.add(trim(item));
  }
  return list.scale();
}

std::vector<std::string> level_items(const AnswerScale& scale) {
  std::vector<std::string> items;
  items.reserve(scale.levels.size());
  for (std::size_t k = 0; k < scale.levels.size(); ++k) {
    const std::string number = number_text(scale.levels[k]);
    items.push_back(scale.labels.empty() ? number : fmt::format("{}={}", scale.labels[k], number));
  }
  return items;
}

}  // namespace opinfer::io
