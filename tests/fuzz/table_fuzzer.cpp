#include "fuzz.hpp"
#include "opinfer/io/memory_file.hpp"

namespace opinfer::fuzz {
namespace {

// The length of the input picks the options, so that any table serves as a seed.
TableOptions options_for(std::size_t size) {
  switch (size % 18) {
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
    case 6:
      return {.input = {"4"}, .trait = {"5"}, .topic = "6"};
    case 7:
      return {.levels = {"low,2..4,high=7"}};
    case 8:
      return {.trajectory = {"3"}, .group = "1", .condition = "2"};
    case 9:
      return {.duplicates = "first", .time_step = "minute", .carry_forward = true};
    case 10:
      return {.agent = "none", .opinion = {"2,3"}, .input = {"u"}};
    default:
      return {};
  }
}

// The input is then a log of exposure, for this table.
constexpr const char* kExposed = "time,a,b,c\n0,1,2,3\n1,2,3,4\n2,3,3,5\n4,4,4,4\n";

StudyData read_input(const Text& text, std::size_t size) {
  if (size % 18 != 11) return parse_study({text}, options_for(size));
  const MemoryFile log("log.csv", text.content);
  return parse_study({decode_text(kExposed, "table")}, {.exposure = log.path()});
}

}  // namespace
}  // namespace opinfer::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace opinfer;
  const auto read = [size](const Text& text) { return fuzz::read_input(text, size); };
  return fuzz::try_input(bytes, size, read, fuzz::check_study);
}
