#include "covariates.hpp"

#include <cmath>

#include "text/numbers.hpp"

namespace opinfer::io {

Covariate::Covariate(const std::vector<Source>& sources, List list, int index,
                     const Answers& answers, std::vector<Warning>& warnings)
    : name_((sources[0].layout.*list)[index].name) {
  for (const Source& source : sources) {
    for (const int row : source.sheet.rows()) {
      for (const int column : (source.layout.*list)[index].columns) {
        if (answers.is_blank(source, row, column)) continue;
        const std::string_view cell = source.sheet.cell(row, column);
        if (read_number(cell)) {
          codes_.clear();
          return;
        }
        codes_[fold(cell)];
      }
    }
  }
  const auto is_yes = [](const std::string& word) { return is_one_of(word, {"yes", "true"}); };
  const bool binary = std::ranges::all_of(codes_, [&](const auto& entry) {
    return is_yes(entry.first) || is_one_of(entry.first, {"no", "false"});
  });
  std::vector<std::string> words;
  for (auto& [word, code] : codes_) {
    code = binary ? static_cast<double>(is_yes(word)) : static_cast<double>(words.size());
    words.push_back(word);
  }
  if (binary) return;
  if (list == &Layout::inputs && words.size() > 2) {
    refuse(
        "{}: the input '{}' holds the words {}, but an input is a number; give each word a column "
        "of 0 and 1",
        sources[0].sheet.file(), printable(name_), list_names(words));
  }
  warnings.push_back({"coded_words", fmt::format("In '{}', the words {} are numbered from 0.",
                                                 printable(name_), list_names(words))});
}

double Covariate::value(const Source& source, int row, int column, const Answers& answers) const {
  if (answers.is_blank(source, row, column)) return kMissing;
  const std::string_view cell = source.sheet.cell(row, column);
  if (!codes_.empty()) return codes_.at(fold(cell));
  const std::optional<double> number = read_number(cell, source.decimal);
  if (number && std::abs(*number) <= limits::kMagnitude) return *number;
  if (is_missing_mark(cell)) return kMissing;
  refuse(
      "{}: '{}' is no finite number, as the rest of that column is; mend it, or give --missing={}",
      source.place(row, column), printable(cell), shell_word(printable(cell)));
}

}  // namespace opinfer::io
