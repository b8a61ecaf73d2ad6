#include <set>

#include "fuzz.hpp"
#include "opinfer/io/graph.hpp"

namespace opinfer::fuzz {
namespace {

void check_network(const NetworkData& data) {
  const Network& network = data.network;
  require(std::set(network.names.begin(), network.names.end()).size() == network.names.size(),
          "names differ");
  std::set<std::pair<int, int>> pairs;
  for (const Edge& edge : network.edges) {
    require(std::min(edge.source, edge.target) >= 0 &&
                std::max(edge.source, edge.target) < network.size(),
            "edges join nodes");
    require(edge.source != edge.target && pairs.emplace(edge.source, edge.target).second,
            "no loop and no edge twice");
    require(edge.weight.value_or(edge.sign) * edge.sign > 0, "a weight has its edge's sign");
  }
}

}  // namespace
}  // namespace opinfer::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace opinfer;
  return fuzz::try_input(
      bytes, size, [](const Text& text) { return parse_network(text); }, fuzz::check_network);
}
