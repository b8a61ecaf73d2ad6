#include <gmock/gmock.h>

#include "opinfer/core/network.hpp"
#include "opinfer/experiment/problem.hpp"
#include "support/scratch_folder.hpp"

namespace opinfer {
namespace {

// From the files to the model. Everyone heeds the two beside them in a ring, but only in rounds in
// which the log has them meet. They also meet others, whom they ignore, and never those opposite.
TEST(Exposure, AnEdgeActsOnlyWhereItWasExposed) {
  constexpr int kAgents = 6;
  constexpr double kWeight = 0.125;
  Random random(0);
  State now(kAgents);
  for (double& opinion : now) opinion = random.uniform();
  std::string table = "time,a0,a1,a2,a3,a4,a5\n";
  std::string log = "time,source,target\n";
  for (int t = 0; t < 25; ++t) {
    State next = now;
    table += std::to_string(t);
    for (int i = 0; i < kAgents; ++i) {
      table += "," + number_text(now[i]);
      for (const int offset : {1, 2, 4, 5}) {
        const int j = (i + offset) % kAgents;
        if (!random.chance(0.5)) continue;
        log += std::to_string(t) + ",a" + std::to_string(j) + ",a" + std::to_string(i) + "\n";
        if (offset == 1 || offset == 5) next[i] += kWeight * (now[j] - now[i]);
      }
    }
    table += "\n";
    now = next;
  }
  const test::ScratchFolder scratch;
  Configuration configuration{.files = {scratch.write("opinions.csv", table)}};
  configuration.table.exposure = scratch.write("log.csv", log);
  const Registry registry = Registry::standard();
  const StoredModel found =
      solve(make_problem(configuration, registry), configuration, registry, "").stored;

  const std::vector<Edge> edges = network_of(found.estimate.model).edges;
  EXPECT_EQ(edges.size(), 2 * kAgents);
  for (const Edge& edge : edges) {
    EXPECT_THAT((edge.source - edge.target + kAgents) % kAgents, testing::AnyOf(1, 5));
    EXPECT_NEAR(edge.weight.value_or(0), kWeight, 1e-8);
  }
  for (const EdgeBelief& edge : *found.estimate.edges) {
    EXPECT_TRUE(std::abs(edge.source - edge.target) != 3 || edge.probability == 0);
  }
  EXPECT_LT(found.held_out->model, 1e-8);
}

}  // namespace
}  // namespace opinfer
