#include "suspects.hpp"

#include <array>
#include <cmath>
#include <set>

#include "wording.hpp"

namespace opinfer::io {
namespace {

// What surveys write for "refused", "don't know" and "not asked".
bool is_usual_code(double value) {
  if (value != std::floor(value)) return false;
  if (value >= -9 && value <= -1) return true;
  constexpr std::array<double, 22> kCodes = {8,    9,    66,   77,   88,    96,    97,  98,
                                             99,   666,  777,  888,  997,   998,   999, 7777,
                                             8888, 9997, 9998, 9999, 99999, 999999};
  return std::ranges::binary_search(kCodes, std::abs(value));
}

template <typename Visit>
void for_each_opinion(const Trajectory& trajectory, const Visit& visit) {
  for (const State& state : trajectory.states) {
    for (const double opinion : state) {
      if (!is_missing(opinion)) visit(opinion);
    }
  }
}

// Usual codes that lie apart from all other values.
std::set<double> codes_apart(const Panel& panel) {
  std::set<double> codes;
  Range rest{kUnlimited, -kUnlimited};
  bool whole = true;
  for (const Trajectory& trajectory : panel.trajectories) {
    for_each_opinion(trajectory, [&](double opinion) {
      if (is_usual_code(opinion)) {
        codes.insert(opinion);
      } else {
        rest = {std::min(rest.low, opinion), std::max(rest.high, opinion)};
        whole = whole && opinion == std::floor(opinion);
      }
    });
  }
  if (!(rest.low < rest.high)) return {};
  // A scale that runs to 8 or to -3 reaches there step by step. One from 0 to 10 or 100 does not
  // run on to -1 alone.
  const bool from_zero = rest.low >= 0 && rest.high >= 4 && whole;
  const double reach = whole && rest.high - rest.low <= 10 ? 1 : (rest.high - rest.low) / 2;
  const bool mirrored = codes.contains(-rest.high) || codes.contains(1 - rest.high);
  for (bool grown = true; grown;) {
    grown = std::erase_if(codes, [&](double code) {
              const bool below_scale = code < 0 && from_zero && !mirrored;
              if (below_scale || code < rest.low - reach || code > rest.high + reach) return false;
              rest = {std::min(rest.low, code), std::max(rest.high, code)};
              return true;
            }) > 0;
  }
  return codes;
}

// The few values that lie more than ten times as far from the median as any other.
std::vector<double> far_outliers(const Trajectory& trajectory, const std::set<double>& codes) {
  constexpr double kFarther = 10;
  constexpr std::size_t kLeastValues = 10;
  std::vector<double> values;
  for_each_opinion(trajectory, [&](double opinion) {
    if (!codes.contains(opinion)) values.push_back(opinion);
  });
  if (values.size() < kLeastValues) return {};
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  const auto distance = [median = *middle](double value) { return std::abs(value - median); };
  const std::size_t most = std::min<std::size_t>(2 + values.size() / 20, 1000);
  std::partial_sort(values.begin(), values.begin() + most + 1, values.end(),
                    [&](double a, double b) { return distance(a) > distance(b); });
  std::size_t count = most;
  while (count > 0 && !(distance(values[count]) > 0 &&
                        distance(values[count - 1]) > kFarther * distance(values[count]))) {
    --count;
  }
  values.resize(count);
  return values;
}

// "FILE, line 3, column 'x'", for the first cell that holds one of `values`.
std::string first_cell_with(const Records& records, const std::set<double>& values, double& found) {
  for (const KeyedSource& source : records.sources) {
    for (const Record& record : source.records) {
      for (const int column : source.layout.values) {
        found = records.codebook.answers.opinion(source, record.row, column);
        if (!is_missing(found) && values.contains(found)) return source.place(record.row, column);
      }
    }
  }
  found = *values.begin();  // It is the mean of several cells.
  return records.sources[0].sheet.file();
}

std::set<double> labelled_as_no_answer(const Records& records) {
  std::set<double> codes;
  for (const KeyedSource& source : records.sources) {
    for (const int column : source.layout.values) {
      if (source.sheet.labels(column).empty()) continue;
      for (const Record& record : source.records) {
        const double code = records.codebook.answers.opinion(source, record.row, column);
        if (!is_missing(code) && is_no_answer(source.sheet.word(record.row, column)))
          codes.insert(code);
      }
    }
  }
  return codes;
}

}  // namespace

void warn_of_suspects(const Records& records, const TableOptions& options, PanelData& data) {
  if (!options.levels.empty()) return;
  std::set<double> codes = codes_apart(data.panel);
  codes.merge(labelled_as_no_answer(records));
  data.suspicious_codes.assign(codes.begin(), codes.end());
  double example = 0;
  if (!codes.empty()) {
    const std::string place = first_cell_with(records, codes, example);
    data.warnings.push_back(
        {"suspicious_codes",
         fmt::format("{0} {1}, but {2} like a code for no answer ({3} is in "
                     "{4}). If so, give --missing={5}.",
                     fmt::join(codes, ", "),
                     codes.size() > 1 ? "are taken for opinions" : "is taken for an opinion",
                     codes.size() > 1 ? "each looks" : "looks", example, place,
                     fmt::join(codes, ","))});
  }
  std::set<double> outliers;
  for (const Trajectory& trajectory : data.panel.trajectories) {
    for (const double value : far_outliers(trajectory, codes)) outliers.insert(value);
  }
  if (outliers.empty()) return;
  const std::string place = first_cell_with(records, outliers, example);
  data.warnings.push_back(
      {"outlier",
       fmt::format("{0}: {1} lies more than ten times as far out as the rest of its trajectory{2}. "
                   "If it is a slip, mend it or give --missing={1}; if opinions have such heavy "
                   "tails, give --scale robust.",
                   place, example,
                   outliers.size() > 1
                       ? fmt::format(", and so {}", counted(outliers.size() - 1, "other value does",
                                                            "other values do"))
                       : "")});
}

}  // namespace opinfer::io
