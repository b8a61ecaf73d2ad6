#include "fuzz.hpp"
#include "opinfer/io/table.hpp"

namespace opinfer::fuzz {
namespace {

// The length of the input picks the options, so that any table serves as a seed.
TableOptions options_for(std::size_t size) {
  switch (size % 12) {
    case 0:
      return {.transpose = true};
    case 1:
      return {.time = "1", .agent = "2", .opinion = {"3"}, .duplicates = "mean"};
    case 2:
      return {.agent = "1", .opinion = {"2,3,4"}, .scale = Scaling::kRobust};
    case 3:
      return {.trajectory = {"2"}, .where = {"1=1..2030"}};
    case 4:
      return {.date_order = "mdy", .duplicates = "last", .time_step = "month"};
    case 5:
      return {.header = "2", .time_step = "next", .missing = {"-1"}};
    default:
      return {};
  }
}

void check_panel(const PanelData& data) {
  for (const Trajectory& trajectory : data.panel.trajectories) {
    require(trajectory.times.size() == trajectory.states.size(), "each state has a time");
    for (const State& state : trajectory.states) {
      require(state.size() == data.panel.agents.size(), "each state has every agent");
      for (const double opinion : state) require(!std::isinf(opinion), "no opinion is infinite");
    }
  }
}

}  // namespace
}  // namespace opinfer::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace opinfer;
  const auto read = [size](const Text& text) {
    return parse_panel({text}, fuzz::options_for(size));
  };
  return fuzz::try_input(bytes, size, read, fuzz::check_panel);
}
