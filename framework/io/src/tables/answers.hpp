#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "source.hpp"

namespace opinfer::io {

// How cells become opinions: the marks of a missing one, and the scale where there is one.
class Answers {
 public:
  // The scale is that of --levels, else of the file's value labels, else of its words. Throws
  // InputError where words have an order that cannot be told.
  Answers(const std::vector<Source>& sources, const TableOptions& options,
          std::vector<Warning>& warnings);

  const AnswerScale& scale() const { return scale_; }
  bool is_blank(const Source& source, int row, int column) const;
  // kMissing for a blank. Throws InputError.
  double opinion(const Source& source, int row, int column) const;

 private:
  const double* level_of(std::string_view word) const;
  AnswerScale labelled_scale(const std::vector<Source>& sources) const;
  std::vector<std::string> words_in(const std::vector<Source>& sources) const;
  [[noreturn]] void refuse_cell(const Source& source, int row, int column) const;

  std::vector<std::string> missing_marks_;
  std::vector<double> missing_numbers_;
  AnswerScale scale_;
  std::unordered_map<std::string, double> levels_;  // By word, as given and folded.
};

}  // namespace opinfer::io
