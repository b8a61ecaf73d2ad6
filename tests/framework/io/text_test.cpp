#include <sys/resource.h>

#include <csignal>

#include "io_support.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/results.hpp"

namespace opinfer::io_test {
namespace {

using namespace std::string_literals;

std::string decoded(const std::string& bytes, const std::string& encoding = "") {
  return decode_text(bytes, "t.csv", {.encoding = encoding}).content;
}

TEST(Text, DecodesEveryUsualEncoding) {
  EXPECT_EQ(decoded("\xEF\xBB\xBF"
                    "1,é"),
            "1,é");
  EXPECT_EQ(decoded("\xFF\xFE"
                    "1\0,\0\xE9\0"s),
            "1,é");
  EXPECT_EQ(decoded("\xFE\xFF\0"
                    "1\0,\0\xE9"s),
            "1,é");
  EXPECT_EQ(decoded("1\0,\0\xE9\0\n\0"s), "1,é\n");
  EXPECT_EQ(decoded("\xFF\xFE\0\0\xE9\0\0\0"s), "é");
  EXPECT_EQ(decoded("\xE9\x80"), "é€");
  EXPECT_EQ(decoded("\xE9", "cp1251"), "й");
  EXPECT_EQ(decoded("<?xml encoding='cp1251'?>\xE9"), "<?xml encoding='cp1251'?>й");
}

TEST(Text, NamesWhatIsNotText) {
  EXPECT_THAT(refusal([] { decoded("PK\x03\x04..."); }), HasSubstr("Excel"));
  EXPECT_THAT(refusal([] { decoded("a,b\n1,2\n3,\0\n4,5\n"s); }), HasSubstr("line 3"));
  EXPECT_THAT(refusal([] { decoded("a\n\xFF", "UTF-8"); }), HasSubstr("line 2"));
  EXPECT_THAT(refusal([] { decoded("Zoë\nZo\xEB"); }), HasSubstr("line 2: is not valid UTF-8"));
  EXPECT_THAT(refusal([] { decoded("a", "klingon"); }), HasSubstr("unknown encoding"));
  EXPECT_THAT(refusal([] { read_text("no/such.csv"); }), HasSubstr("no/such.csv"));
}

TEST(Text, RefusesAnOversizedFileBySizeAlone) {
  const Scratch scratch;
  write_file(scratch.path / "big.csv", "");
  std::filesystem::resize_file(scratch.path / "big.csv", std::uintmax_t{1} << 36);
  EXPECT_THAT(refusal([&] { read_text(scratch.path / "big.csv"); }), HasSubstr("limit"));
}

TEST(Text, KeepsControlCharactersOffTheTerminal) {
  EXPECT_EQ(printable("a\x1b[2J\né"), "a\\x1b[2J\\x0aé");
  EXPECT_EQ(printable("ééé", 3), "éé...");
}

TEST(Csv, GuardsFormulasAndLeavesNumbersAndHandles) {
  EXPECT_EQ(
      CsvWriter({"=SUM(A1)", "@SUM(1)", "-1+A1", "+x", "a,\"b\"", "-1.5", "007", "@ann"}).str(),
      "'=SUM(A1),'@SUM(1),'-1+A1,'+x,\"a,\"\"b\"\"\",-1.5,007,@ann\n");
}

TEST(Csv, AnyTextComesBack) {
  const std::string letters = "a1,;\"' \t\r\n=+-@#%/`|";
  Random random(1);
  for (int round = 0; round < 3000; ++round) {
    std::vector<std::vector<std::string>> rows(2, std::vector<std::string>(1 + random.below(3)));
    CsvWriter csv;
    for (std::vector<std::string>& row : rows) {
      for (std::string& cell : row) {
        for (int k = random.below(5); k > 0; --k)
          cell += letters[random.below(static_cast<int>(letters.size()))];
      }
      csv.row(row);
    }
    ASSERT_EQ(parse_csv(csv.str(), "t.csv"), rows) << csv.str();
  }
}

// Writes past `bytes` fail, as they do on a full disk.
class DiskOfSize {
 public:
  explicit DiskOfSize(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~DiskOfSize() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  rlimit before_{};
  void (*handler_)(int);
};

TEST(Output, AFailedWriteLeavesTheOldFileAndNothingElse) {
  const Scratch scratch;
  const std::filesystem::path file = scratch.path / "a.txt";
  write_file(file, "old");
  append_file(file, "er");
  {
    const DiskOfSize disk(100);
    EXPECT_THROW(write_file(file, std::string(200, 'x')), WriteError);
    EXPECT_THROW(append_file(file, std::string(200, 'x')), WriteError);
  }
  EXPECT_EQ(read_text(file).content, "older");
  EXPECT_THAT(scratch.files(), ElementsAre("a.txt"));
  EXPECT_THAT(refusal([&] { write_file(file / "b.txt", ""); }), HasSubstr("cannot be written"));
}

TEST(Output, AFailedSaveLeavesTheEarlierResultWhole) {
  const Scratch scratch;
  StoredModel stored{.estimate = {.model = {{"a"}, {{.rule = "old"}}}}};
  const Panel panel{{"a"}, {{.states = {{1}}}}};
  save_results(scratch.path, stored, panel);
  const std::vector<std::string> before = scratch.files();
  stored.estimate.model.agents[0].rule = "new";
  stored.strategy = std::string(5000, 'x');
  {
    const DiskOfSize disk(4000);
    EXPECT_THROW(save_results(scratch.path, stored, panel), WriteError);
  }
  EXPECT_EQ(scratch.files(), before);
  EXPECT_EQ(load_results(scratch.path).stored.estimate.model.agents[0].rule, "old");
  EXPECT_THAT(read_text(scratch.path / "agents.csv").content, HasSubstr("old"));
}

}  // namespace
}  // namespace opinfer::io_test
