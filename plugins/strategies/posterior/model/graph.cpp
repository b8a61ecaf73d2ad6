// The state of each pair. Given all that the agents share, it has the law
//
//   p(graph) Π_i Z_i(neighbours of i),
//
// with Z_i the agent's evidence. The moves on it are in sample/graph_moves.

#include "model/blocks.hpp"
#include "sample/graph_moves.hpp"

namespace opinfer::posterior {
namespace {

class Graph : public Block {
 public:
  Graph(ChainState& state, GraphPrior& prior)
      : state_(state), prior_(prior), moves_(state, prior) {}

  std::string name() const override { return "graph"; }

  double log_density() override {
    prior_.recount();
    return prior_.log_probability_of_graph();
  }

  void draw_from_prior(Random& random) override { prior_.draw_graph(random); }

  void update(Random& random) override {
    if (state_.phase == Phase::kDisturbancesFirst || state_.phase == Phase::kConditional ||
        state_.deferred == Deferred::kEdges || state_.setting.space.open_pairs.empty()) {
      return;
    }
    state_.given_no_coefficients();
    moves_.run(random);
  }

  void report(Statistics& statistics) override {
    const std::vector<PairState>& pairs = state_.pairs;
    statistics.emplace_back("links", std::ranges::count_if(pairs, &PairState::is_linked));
    statistics.emplace_back("mutual_links", std::ranges::count_if(pairs, &PairState::is_mutual));
    statistics.emplace_back("negative_links",
                            std::ranges::count_if(pairs, &PairState::is_negative));
    statistics.emplace_back("first_degree", state_.agents.front().links.size());
  }

 private:
  ChainState& state_;
  GraphPrior& prior_;
  GraphMoves moves_;
};

}  // namespace

void add_graph(ChainState& state, Blocks& blocks) {
  auto prior = std::make_unique<GraphPrior>(state);
  auto graph = std::make_unique<Graph>(state, *prior);
  blocks.push_back(std::move(prior));
  blocks.push_back(std::move(graph));
}

}  // namespace opinfer::posterior
