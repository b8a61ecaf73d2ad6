#include "opinfer/io/future_inputs.hpp"

#include <array>
#include <cmath>
#include <set>

#include "columns.hpp"
#include "text/names.hpp"
#include "text/numbers.hpp"

namespace opinfer {
namespace io {
namespace {

class FutureInputsReader {
 public:
  FutureInputsReader(const std::filesystem::path& file, const std::vector<std::string>& agents,
                     const std::vector<std::string>& inputs, std::vector<Warning>& warnings)
      : sheet_(std::move(read_cells({file}, {}, false)[0]), {}, warnings), inputs_(inputs) {
    for (const std::string& agent : agents) agents_.add(agent);
    for (int column = 0; sheet_.has_header() && column < sheet_.width(); ++column) {
      assign(column, warnings);
    }
    if (step_ < 0 || columns_.empty()) {
      refuse(
          "{}: needs a header such as 'step,INPUT' or 'step,agent,INPUT', and a row for each step "
          "at which an input changes; step 0 is the start",
          sheet_.file());
    }
    DecimalVote vote;
    for (const int row : sheet_.rows()) {
      for (const auto& [input, column] : columns_)
        vote.add(sheet_.cell(row, column), sheet_.line(row));
    }
    decimal_ = vote.mark(sheet_.file(), "write the numbers without marks between thousands");
  }

  std::vector<InputValue> values() const {
    std::vector<InputValue> all;
    std::set<std::array<int, 3>> given;
    for (const int row : sheet_.rows()) {
      if (sheet_.is_bare(row)) continue;
      InputValue one{.step = step_in(row), .agent = agent_in(row)};
      for (const auto& [input, column] : columns_) {
        const std::string_view cell = sheet_.cell(row, column);
        if (is_missing_mark(cell)) continue;
        one.input = input;
        one.value = read_number(cell, decimal_).value_or(kUnlimited);
        if (std::abs(one.value) > kLargestInput) {
          refuse("{}: '{}' in {} is no value of an input; write a number, or leave it empty",
                 sheet_.place(row), printable(cell), sheet_.title(column));
        }
        if (!given.insert({input, one.step, one.agent}).second) {
          refuse(
              "{}: gives {} a second value at step {}; keep one, or name the agents in a column "
              "'agent'",
              sheet_.place(row), sheet_.title(column), one.step);
        }
        all.push_back(one);
      }
    }
    return all;
  }

 private:
  static constexpr double kLargestInput = 1e50;

  void assign(int column, std::vector<Warning>& warnings) {
    const std::string name(sheet_.name(column));
    auto input = std::ranges::find(inputs_, name);
    if (input == inputs_.end()) input = std::ranges::find(inputs_, fold(name), fold);
    const auto any_cell = [&](const auto& holds) {
      return std::ranges::any_of(sheet_.rows(),
                                 [&](int row) { return holds(sheet_.cell(row, column)); });
    };
    if (fold(name) == "step" && step_ < 0) {
      step_ = column;
    } else if (fold(name) == "agent" && agent_ < 0) {
      agent_ = column;
    } else if (input != inputs_.end()) {
      if (columns_.emplace(input - inputs_.begin(), column).second) return;
      refuse("{}: has two columns for '{}'; keep one", sheet_.file(), printable(*input));
    } else if (is_index(sheet_, column) || !any_cell(std::not_fn(is_missing_mark))) {
      return;
    } else if (holds_text(sheet_, column) &&
               !any_cell([&](std::string_view cell) { return agents_.find(as_name(cell)) >= 0; })) {
      warnings.push_back({"column_left_out", fmt::format("{}: {} holds words, and is left out.",
                                                         sheet_.file(), sheet_.title(column))});
    } else {
      std::vector<std::string> known = inputs_;
      known.insert(known.end(), {"step", "agent"});
      refuse("{}: {} is no input of the model; {}", sheet_.file(), sheet_.title(column),
             printable(suggest(name, known), 400));
    }
  }

  int step_in(int row) const {
    const double step = read_number(sheet_.cell(row, step_), decimal_).value_or(-1);
    if (step >= 0 && step <= limits::kSteps && step == std::floor(step)) return step;
    refuse("{}: the step is '{}', but must be a whole number from 0 to {}", sheet_.place(row),
           printable(sheet_.cell(row, step_)), limits::kSteps);
  }

  int agent_in(int row) const {
    const std::string name = agent_ < 0 ? "" : as_name(sheet_.word(row, agent_));
    if (name.empty()) return -1;
    if (agents_.find(name) >= 0) return agents_.find(name);
    refuse("{}: the model has no agent '{}'; {}", sheet_.place(row), printable(name),
           printable(suggest(name, agents_.all()), 400));
  }

  Sheet sheet_;
  const std::vector<std::string>& inputs_;
  Names agents_;
  int step_ = -1;  // These two are columns.
  int agent_ = -1;
  std::map<int, int> columns_;  // By input.
  char decimal_ = '.';
};

}  // namespace
}  // namespace io

std::vector<InputValue> read_future_inputs(const std::filesystem::path& file,
                                           const std::vector<std::string>& agents,
                                           const std::vector<std::string>& inputs,
                                           std::vector<Warning>& warnings) {
  return io::FutureInputsReader(file, agents, inputs, warnings).values();
}

}  // namespace opinfer
