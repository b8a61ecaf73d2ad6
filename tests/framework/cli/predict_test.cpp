#include "program_fixture.hpp"

namespace opinfer::test {
namespace {

class Predict : public ProgramFixture {
 protected:
  // Two agents who ignore each other, and move by a unit of `news`.
  void write_model(const std::string& weight = "1") {
    scratch_.write("model.json", R"({"format_version": 2, "edges": [],
      "agents": [{"name": "ann", "rule": "degroot", "self_weight": 1},
                 {"name": "bob", "rule": "friedkin_johnsen", "self_weight": 1,
                  "parameters": {"susceptibility": )" +
                                     weight + R"(}}],
      "disturbance_terms": [{"kind": "input", "input": "news", "coefficients": [1, 1]}]})");
    scratch_.write("start.csv", "time,ann,bob\n0,0,0\n");
  }
};

TEST_F(Predict, TakesFutureInputs) {
  write_model();
  scratch_.write("news.csv", "Agent;Step;News;Remarks\n;0;1,0;as now\nbob;2;10;a campaign\n");
  ASSERT_EQ(
      opinfer("predict model.json --from start.csv --future-inputs news.csv --steps 4 --out p"), 0)
      << err();
  EXPECT_THAT(scratch_.read("p/forecast.csv"),
              HasSubstr("baseline,4,ann,4,,\nbaseline,4,bob,22,,\n"));
  EXPECT_THAT(out(), HasSubstr("leaves out"));
  ASSERT_EQ(opinfer("predict model.json --from start.csv --hold-input news=2 --steps 3 --out q"),
            0);
  EXPECT_THAT(scratch_.read("q/forecast.csv"), HasSubstr("baseline,3,ann,6,,\n"));
}

TEST_F(Predict, NamesThePlaceOfAMistake) {
  write_model();
  const std::string command = "predict model.json --from start.csv ";
  scratch_.write("news.csv", "step,news\n0,1\n1,high\n");
  EXPECT_THAT(refused(command + "--future-inputs news.csv"), HasSubstr("news.csv, line 3: 'high'"));
  scratch_.write("who.csv", "step,person,news\n0,ann,1\n");
  EXPECT_THAT(refused(command + "--future-inputs who.csv"), HasSubstr("'person' is no input"));
  EXPECT_THAT(refused(command + "--hold-input new=1"), HasSubstr("did you mean 'news'"));
  EXPECT_THAT(refused(command + "--hold ann=1 --hold ann=2"), HasSubstr("both '1' and '2'"));
  scratch_.write("e.yaml", "predict:\n  steps: 3\n  hold: {anne: 1}\n");
  EXPECT_THAT(refused(command + "--config e.yaml"), HasSubstr("e.yaml:3: the model has no agent"));
}

TEST_F(Predict, AndTheReportRefuseTheSameModel) {
  write_model("7");
  EXPECT_THAT(refused("predict . --from start.csv"), HasSubstr("does not suit"));
  EXPECT_THAT(refused("report ."), HasSubstr("does not suit"));
}

TEST_F(Predict, WarnsOfAnExperimentThatIsNotUnicode) {
  write_model();
  scratch_.write("e.yaml", "name: caf\xe9 noir\n");
  EXPECT_EQ(opinfer("predict model.json --from start.csv --config e.yaml"), 0);
  EXPECT_THAT(err(), HasSubstr("Windows-1252"));
}

}  // namespace
}  // namespace opinfer::test
