#include <gmock/gmock.h>

#include <cstdlib>
#include <pugixml.hpp>
#include <set>

#include "model/fit.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/report/report.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::report {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::UnorderedElementsAre;

class ModelReport : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = std::filesystem::temp_directory_path() / "opinfer-report-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder = pattern;
    Random random(1);
    stored.estimate.model = test::ring_of(registry.candidates(), random);
    panel = test::simulated_panel(dynamics(), {8}, random);
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  Dynamics dynamics() const { return {stored.estimate.model, registry.candidates()}; }

  std::string draw() {
    panel.agents = stored.estimate.model.names;
    save_results(folder, stored, panel);
    write_model_report(folder, registry);
    return read_text(folder / "report.html").content;
  }

  void add_beliefs() {
    Estimate& estimate = stored.estimate;
    estimate.edges = {{{0, 1, 0.9, Range{0.1, 0.3}}, {1, 0, 0.2}}};
    for (const AgentModel& agent : estimate.model.agents) {
      estimate.agents.push_back(
          {{{agent.rule, 1.0}}, {{"confidence_bound", {0.5, kUnlimited}}}, 0.01});
    }
    estimate.noise = {0.02, 0.003};
    estimate.traces = {{"q", {"degroot"}, std::vector(3, std::vector(panel.size(), State{1}))}};
    stored.held_out = {16, 0.3, 0.2, 0.4};
  }

  // Each must be well-formed, and a part of the page.
  std::set<std::string> figures(const std::string& page) const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder / "figures")) {
      const std::string svg = read_text(entry.path()).content;
      EXPECT_TRUE(pugi::xml_document().load_string(svg.c_str())) << entry.path();
      EXPECT_NE(page.find(svg), std::string::npos) << entry.path();
      names.insert(entry.path().stem());
    }
    return names;
  }

  const Registry registry =
      test::registry_with({"degroot", "friedkin_johnsen", "repelling", "hegselmann_krause"});
  std::filesystem::path folder;
  StoredModel stored;
  Panel panel;
};

TEST_F(ModelReport, DrawsWhatTheStrategyGivesAndRemovesOnlyItsOwnStaleFigures) {
  const StoredModel plain = stored;
  add_beliefs();
  const std::string page = draw();
  EXPECT_THAT(figures(page), UnorderedElementsAre("network", "edge_probabilities",
                                                  "rule_probabilities", "search_1", "parameters",
                                                  "held_out", "trajectories", "agent_fits"));
  EXPECT_THAT(page, HasSubstr("process 0.02, observation 0.003"));
  EXPECT_THAT(page, HasSubstr("confidence bound 0.7 [0.5, ∞]"));
  EXPECT_THAT(page, HasSubstr("does not beat &quot;nobody moves&quot;"));
  EXPECT_EQ(draw(), page);

  stored = plain;
  write_file(folder / "figures/mine.svg", "<svg/>");
  const std::string plain_page = draw();
  EXPECT_TRUE(std::filesystem::remove(folder / "figures/mine.svg"));
  EXPECT_THAT(figures(plain_page), UnorderedElementsAre("network", "edge_weights", "parameters",
                                                        "trajectories", "agent_fits"));
}

TEST_F(ModelReport, UsersTextStaysText) {
  add_beliefs();
  stored.estimate.model.names[0] = "<script>";
  stored.estimate.model.names[1] = "a,\"b\" & \x01";
  stored.estimate.warnings = {{"odd", "</li><script>alert(1)</script>"}};
  stored.strategy = "<script>";
  panel.trajectories[0].times.assign(9, "<script>");
  const std::string page = draw();
  EXPECT_THAT(page, Not(HasSubstr("<script")));
  EXPECT_THAT(page, HasSubstr(">&lt;script&gt;</text>"));
  EXPECT_THAT(page, HasSubstr("<td>a,&quot;b&quot; &amp; \uFFFD</td>"));
  EXPECT_EQ(figures(page).size(), 8);
}

TEST_F(ModelReport, MarksAnUnfinishedModel) {
  EXPECT_THAT(draw(), Not(HasSubstr("Unfinished")));
  stored.estimate.finished = false;
  EXPECT_THAT(draw(), HasSubstr("<h1>Unfinished model of 8 agents"));
}

TEST_F(ModelReport, DoesWithoutAMissingRuleOrAnyEdge) {
  for (AgentModel& agent : stored.estimate.model.agents) agent = {.rule = "unheard_of"};
  const std::string page = draw();
  EXPECT_THAT(page, HasSubstr("--plugin-dir"));
  EXPECT_THAT(figures(page), UnorderedElementsAre("network", "trajectories"));
}

TEST_F(ModelReport, OpensWithTheVerdictAndDrawsNoNetworkWhereNoEdgeCanBeTold) {
  EXPECT_THAT(draw(), Not(HasSubstr("class=\"headline\"")));
  Estimate& estimate = stored.estimate;
  for (AgentModel& agent : estimate.model.agents) agent = {.rule = "degroot", .self_weight = 1};
  estimate.influence = {0.01, InfluenceVerdict::Finding::kGroupMean};
  estimate.movement = {{"group_mean", 0.7}, {"noise", 0.3}};
  estimate.disturbances = {{Disturbance::Kind::kInput, 0, 1, 0.9, 0.5, {0.25, 0.75}}};
  stored.variables.inputs = {"<b>news"};
  const std::string page = draw();
  EXPECT_THAT(page, HasSubstr("</nav>\n<p class=\"headline\">There is influence"));
  EXPECT_THAT(page, Not(HasSubstr("<b>news")));
  EXPECT_THAT(figures(page),
              UnorderedElementsAre("movement", "inputs", "trajectories", "agent_fits"));
}

class LargeReport : public ModelReport, public testing::WithParamInterface<int> {};
INSTANTIATE_TEST_SUITE_P(Agents, LargeReport, testing::Values(1000, 5000));

TEST_P(LargeReport, StaysSmall) {
  const int agents = GetParam();
  Model& model = stored.estimate.model = {};
  Random random(2);
  for (int i = 0; i < agents; ++i) {
    std::set<int> sources;
    while (sources.size() < 8) sources.insert((i + 1 + random.below(agents - 1)) % agents);
    model.names.push_back("agent " + std::to_string(i));
    AgentModel& agent =
        model.agents.emplace_back(AgentModel{.rule = "degroot", .self_weight = 0.2});
    for (const int source : sources) agent.neighbours.push_back({source, 1, 0.1});
  }
  panel = test::simulated_panel(dynamics(), {60'000 / agents}, random);
  EXPECT_LT(draw().size(), 3'000'000);
}

TEST_F(ModelReport, TracesTheLeadingAndTheWorstQuantities) {
  Diagnostics diagnostics{.r_hat = kUnlimited, .chains = 2};
  for (const std::string name : {"log_density", "edges", "q1", "q2", "q3", "q4", "<b>"}) {
    const double r_hat = name == "<b>" ? kUnlimited : 1 + 0.01 * diagnostics.quantities.size();
    diagnostics.quantities.push_back({name, r_hat, 50, {{1, 3, 2}, {2, 2, 4}}});
  }
  stored.estimate.diagnostics = diagnostics;
  stored.estimate.mutual_share = 0.4;
  const std::string page = draw();
  EXPECT_THAT(page, HasSubstr("<p class=\"alert\">The Markov chains reached their cap of work"));
  EXPECT_THAT(page, HasSubstr("About 40% of the linked pairs"));
  ASSERT_TRUE(figures(page).contains("chains"));
  EXPECT_THAT(read_text(folder / "figures/chains.svg").content,
              testing::AllOf(HasSubstr("log density: R-hat 1.000"), HasSubstr("edges: R-hat"),
                             HasSubstr("&lt;b&gt;: R-hat unlimited"), HasSubstr("q2: R-hat"),
                             Not(HasSubstr("q1: R-hat"))));
}

TEST_F(ModelReport, TheTrueModelFitsItsDataInTheUsersUnits) {
  Trajectory& trajectory = panel.trajectories[0];
  trajectory.centre = 50;
  trajectory.scale = 10;
  stored.scaling = Scaling::kRobust;
  const Fit fit = fit_of(panel, stored, registry.candidates());
  const FittedTrajectory& fitted = fit.trajectories.at(0);
  EXPECT_DOUBLE_EQ(fitted.observed.states[0][0], 50 + 10 * trajectory.states[0][0]);
  EXPECT_EQ(fitted.free_run, fitted.observed.states);
  EXPECT_EQ(fitted.one_step.back(), fitted.observed.states.back());
  EXPECT_THAT(fit.errors, testing::Each(0));
}

}  // namespace
}  // namespace opinfer::report
