#include "io_support.hpp"
#include "opinfer/io/findings.hpp"
#include "opinfer/io/results.hpp"

namespace opinfer::io_test {
namespace {

StoredModel sampled_model() {
  return {
      .estimate = {.model = {{"a", "b"}, {{"r", {{1, 1, 0.5}}}, {"r"}}},
                   .edges = {{{1, 0, 0.875, {}, 0.02}, {0, 1, 0.125}}},
                   .diagnostics =
                       Diagnostics{
                           .r_hat = kUnlimited,
                           .effective_size = 41.5,
                           .edge_error = 0.02,
                           .chains = 2,
                           .warm_up = 10,
                           .iterations = 30,
                           .quantities = {{"log_density", 1.01, 90, {{-3, -4}, {-5, -kUnlimited}}},
                                          {"edges", kUnlimited, 41.5, {{1, 1}, {2, 2}}}}},
                   .mutual_share = 0.25},
      .strategy_options = {{"effort", "2"}},
      .opinfer_version = "1",
      .undirected = true};
}

TEST(Diagnostics, ComeBackWholeAndAnUnlimitedRHatStaysANumber) {
  const Scratch scratch;
  const StoredModel stored = sampled_model();
  save_results(scratch.path, stored, {stored.estimate.model.names});
  EXPECT_TRUE(load_results(scratch.path).stored == stored);
  EXPECT_THAT(model_json(stored), HasSubstr("\"diagnostics\": {\"r_hat\": 1.797"));
  EXPECT_EQ(read_text(scratch.path / "edge_probabilities.csv").content,
            "source,target,probability,monte_carlo_error\nb,a,0.875,0.02\na,b,0.125,\n");
  EXPECT_THAT(read_text(scratch.path / "edges.csv").content, HasSubstr(",directed\n"));
}

TEST(Diagnostics, DrawsThatDoNotMatchTheQuantitiesAreNamed) {
  std::string json = model_json(sampled_model());
  json.insert(json.find('[', json.find("\"draws\"")) + 1, "[],");
  EXPECT_THAT(refusal([&] { parse_model({"model.json", json}); }), HasSubstr("draws"));
}

TEST(Diagnostics, OneSentenceSaysHowTheChainsEnded) {
  StoredModel stored = sampled_model();
  EXPECT_THAT(
      describe_convergence(stored),
      AllOf(HasSubstr("cap of work"), HasSubstr("R-hat unlimited"), HasSubstr("--set effort=8")));
  stored.estimate.finished = false;
  EXPECT_THAT(describe_convergence(stored), HasSubstr("were cut short"));
  stored.estimate.finished = true;
  stored.estimate.diagnostics = {.converged = true, .r_hat = 1.012, .effective_size = 400.2};
  EXPECT_EQ(describe_convergence(stored),
            "The Markov chains converged (R-hat 1.01, effective sample size 400).");
  EXPECT_EQ(describe_convergence({}), "");
}

}  // namespace
}  // namespace opinfer::io_test
